import { compareConditions } from './conditions';
import { compareLimits, rangeOf } from './limits';
import type { SchemaNode } from './nodes';
import { compareObjects } from './compare-objects';
import { type Answer, type Question, UNDECIDED } from './question';
import { isSame } from './sameness';
import type { Shape } from './shape';
import { isApart } from './values';

const MAX_RIVALS_TRIED = 8;
const OTHER_NOT = 'has another rule under `not`';
const OVERLAP = 'may fit more than one member of a oneOf';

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
  const own = [...sent.excluded, ...sent.rivals];
  const needOf = (node: SchemaNode, unmet: string, successor?: SchemaNode): Answer => {
    if (isApart(sent, node) || own.some((each) => isSame(node, each))) return [];
    const options = own
      .filter((each) => !isApart(sent, each))
      .slice(0, MAX_RIVALS_TRIED)
      .map((each): Question => ({ mode: 'subset', sent: node, accepted: each }));
    if (successor) options.unshift({ mode: 'rival', sent: node, accepted: successor });
    return [{ options, summary: { unmet: `${unmet}: ${UNDECIDED}` } }];
  };
  // Where a reply's oneOf keeps its members, each of them may gain an optional field.
  const successors =
    mode === 'response' && sent.rivals.length === accepted.rivals.length ? sent.rivals : [];
  const isStricter = sent.excluded.some((node) => !accepted.excluded.some((b) => isSame(node, b)));
  return [
    ...accepted.excluded.flatMap((node) => needOf(node, OTHER_NOT)),
    ...accepted.rivals.flatMap((node, at) => needOf(node, OVERLAP, successors[at])),
    ...(isStricter ? [{ isBreaking: false, text: OTHER_NOT }] : []),
  ];
}
