import { compareConditions } from './conditions';
import { compareLimits, rangeOf } from './limits';
import type { SchemaNode } from './nodes';
import { compareObjects } from './compare-objects';
import { type Answer, type Need, type Question, TOO_COMPLEX, UNDECIDED } from './question';
import { isSame } from './sameness';
import type { Shape } from './shape';
import { isApart } from './values';

const MAX_RIVALS_TRIED = 8;
const MAX_CHANGED_RIVALS = 32;
const OTHER_NOT = 'has another rule under `not`';
const OVERLAP = 'may fit more than one member of a oneOf';

const lastTwins = new WeakMap<SchemaNode, SchemaNode>();

/** Compares two shapes of one type, apart from the values that they list. */
export function compareShapes(question: Question<Shape>): Answer {
  const { type } = question.sent;
  return [
    ...compareLimits(question),
    ...(type === 'object' ? compareObjects(question) : []),
    ...(type === 'array' ? compareItems(question) : []),
    ...compareConditions(question),
    ...compareExclusions(question),
  ];
}

function compareItems({ mode, sent, accepted }: Question<Shape>): Answer {
  if (mode === 'response' && sent.tupleLength < accepted.tupleLength)
    return [{ isBreaking: true, text: 'has fewer items' }];
  const fixed = Math.max(sent.tupleLength, accepted.tupleLength);
  // The limits tell of a list that may be too long.
  const length = Math.min(fixed + 1, rangeOf(sent)[1], rangeOf(accepted)[1]);
  return Array.from({ length }, (_, at) => ({
    step: at < fixed ? `[${String(at)}]` : '[]',
    options: [{ mode, sent: sent.item(at), accepted: accepted.item(at) }],
  }));
}

/** What the receiver excludes, the sender must be unable to send, or must exclude as well. */
function compareExclusions({ mode, sent, accepted }: Question<Shape>): Answer {
  const own = new Set([...sent.excluded, ...sent.rivals]);
  // Where a reply's oneOf keeps its members, each of them may gain an optional field.
  const successors =
    mode === 'response' && sent.rivals.length === accepted.rivals.length ? sent.rivals : [];
  const exclusions = [
    ...accepted.excluded.map((node) => ({ node, unmet: OTHER_NOT, successor: undefined })),
    ...accepted.rivals.map((node, at) => ({ node, unmet: OVERLAP, successor: successors[at] })),
  ];

  const needs: Need[] = [];
  let overlapping: SchemaNode[] | undefined;
  for (const { node, unmet, successor } of exclusions) {
    if (isApart(sent, node) || hasTwinIn(own, node)) continue;
    if (needs.length === MAX_CHANGED_RIVALS) return [TOO_COMPLEX];
    overlapping ??= [...own].filter((each) => !isApart(sent, each)).slice(0, MAX_RIVALS_TRIED);
    const options = overlapping.map((each): Question => ({
      mode: 'subset',
      sent: node,
      accepted: each,
    }));
    if (successor) options.unshift({ mode: 'rival', sent: node, accepted: successor });
    needs.push({ options, summary: { unmet: `${unmet}: ${UNDECIDED}` } });
  }
  const isStricter = sent.excluded.some((node) => !accepted.excluded.some((b) => isSame(node, b)));
  return isStricter ? [...needs, { isBreaking: false, text: OTHER_NOT }] : needs;
}

/** Each member of a oneOf asks this of each other member, so the last answer is tried first. */
function hasTwinIn(nodes: ReadonlySet<SchemaNode>, node: SchemaNode): boolean {
  const last = lastTwins.get(node);
  if (last && nodes.has(last)) return true;
  const twin = [...nodes].find((each) => isSame(node, each));
  if (twin) lastTwins.set(node, twin);
  return twin !== undefined;
}
