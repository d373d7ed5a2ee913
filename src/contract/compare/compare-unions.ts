import { unique } from '../../support/values';
import { counterpartsOf, likeness, splitByTag } from './counterparts';
import type { SchemaNode } from './nodes';
import {
  type Answer,
  type Need,
  type Note,
  oldAndNew,
  onlyAt,
  type Question,
  TOO_COMPLEX,
  UNDECIDED,
} from './question';
import { JSON_TYPES, type Shape } from './shape';
import { allowsAnything, shapesOf } from './shapes-of';
import { allows, clashingTags, countedValuesOf, tagsOf, valuesOf } from './values';

type Unions = Question<readonly Shape[]>;

const MAX_SHOWN = 8;

/** Compares two schemas: each kind of value that is sent needs its counterpart at the receiver. */
export function compareUnions(question: Question<SchemaNode>): Answer {
  const { mode } = question;
  const [sent, accepted] = [question.sent, question.accepted].map((node) =>
    shapesOf(node)?.filter((shape) => valuesOf(shape)?.length !== 0),
  );
  if (allowsAnything(question.accepted)) {
    if (allowsAnything(question.sent)) return [];
    const text = mode === 'response' ? 'now has a schema' : 'can now be anything';
    return [{ isBreaking: false, text }];
  }
  if (!sent || !accepted) return [TOO_COMPLEX];

  const ofTypes = compareTypes({ mode, sent, accepted });
  if (ofTypes.length > 0 && allowsAnything(question.sent)) return ofTypes;
  const ofMembers = JSON_TYPES.flatMap((type) => {
    const ofType = {
      mode,
      sent: sent.filter((shape) => shape.type === type),
      accepted: accepted.filter((shape) => shape.type === type),
    };
    if (ofType.sent.length === 0 || ofType.accepted.length === 0) return [];
    return [...compareValues(ofType), ...compareMembers(ofType)];
  });
  return [...ofTypes, ...ofMembers];
}

function compareTypes(question: Unions): Note[] {
  const lacks = (these: readonly Shape[], those: readonly Shape[]): boolean =>
    JSON_TYPES.some(
      (type) => !these.some((a) => a.type === type) && those.some((b) => b.type === type),
    );
  const isBreaking = lacks(question.accepted, question.sent);
  if (!isBreaking && !lacks(question.sent, question.accepted)) return [];

  const [old, current] = oldAndNew(question);
  const gainsNull = showTypes(current.filter(({ type }) => type !== 'null')) === showTypes(old);
  const text = gainsNull
    ? 'can now be null'
    : `is now ${showTypes(current)}, was ${showTypes(old)}`;
  return [{ isBreaking, text }];
}

function showTypes(shapes: readonly Shape[]): string {
  if (new Set(shapes.map(({ type }) => type)).size === JSON_TYPES.length) return 'anything';
  const names = shapes.map((shape) => (shape.isInteger ? 'integer' : shape.type));
  return unique(names).sort().join(' or ') || 'nothing';
}

/** The values that an `enum` or a `const` lists are tried one by one. */
function compareValues(question: Unions): Answer {
  const { mode, sent, accepted } = question;
  const isRefusedBy = (shapes: readonly Shape[]) => (value: unknown) =>
    shapes.every((shape) => allows(shape, value) === false);
  const answer: Answer = [];
  const refused: unknown[] = [];

  for (const shape of sent) {
    const values = listedFor(shape, accepted) ?? [];
    const doubtful = values.filter((value) => !accepted.some((each) => allows(each, value)));
    refused.push(...doubtful.filter(isRefusedBy(accepted)));
    // A format, for one, cannot be tried, but may be the same on both sides.
    const open = doubtful.filter((value) => !isRefusedBy(accepted)(value));
    if (open.length === 0) continue;
    const options = accepted
      .filter((each) => open.every((value) => allows(each, value) !== false))
      .map((each) => ({ mode, sent: shape, accepted: each }));
    const unmet = `may not fit as ${showValues(open)}: ${UNDECIDED}`;
    answer.push({ options, ...(options.length === 0 && { summary: { unmet } }) });
  }
  const spare = accepted.flatMap((shape) => valuesOf(shape) ?? []).filter(isRefusedBy(sent));
  if (refused.length > 0) answer.push(onlyAt('sent', question, showValues(refused)));
  if (spare.length > 0) answer.push(onlyAt('accepted', question, showValues(spare)));
  return answer;
}

function listedFor(shape: Shape, others: readonly Shape[]): readonly unknown[] | undefined {
  if (shape.listed) return valuesOf(shape);
  return others.every(({ listed }) => listed) ? countedValuesOf(shape) : undefined;
}

/** The shapes that list no values are compared with their counterparts. */
function compareMembers(question: Unions): Answer {
  const { mode } = question;
  const sent = question.sent
    .filter((shape) => !listedFor(shape, question.accepted))
    .flatMap((shape) => splitByTag(shape, question.accepted));
  const accepted = question.accepted.filter((shape) => !listedFor(shape, question.sent));
  if (sent.length === 0 && accepted.length === 0) return [];
  if (sent.length === 0 || accepted.length === 0) {
    const isBreaking = accepted.length === 0;
    const limited = isBreaking ? question.accepted : question.sent;
    const values = showValues(limited.flatMap((shape) => valuesOf(shape) ?? []));
    const isNew = isBreaking !== (mode === 'response');
    return [{ isBreaking, text: `is ${isNew ? 'now' : 'no longer'} limited to ${values}` }];
  }

  const isUnion = sent.length > 1 || accepted.length > 1;
  const matches = sent.map((shape) => ({
    shape,
    counterparts: isUnion ? counterpartsOf(shape, accepted, mode) : accepted,
  }));
  const needs = matches.flatMap(({ shape, counterparts }): Need[] => {
    const options = counterparts.map((each) => ({ mode, sent: shape, accepted: each }));
    const [first] = counterparts;
    const closer = matches.find(
      (other) =>
        first &&
        other.shape !== shape &&
        other.counterparts[0] === first &&
        likeness(other.shape, first) > likeness(shape, first),
    );
    if (first && !closer) return [{ options }];

    // It is a member of its own, so its differences from another member would mislead.
    const { text } = onlyAt('sent', question, describe(shape));
    const summary = { unmet: text, met: text };
    if (!closer || clashingTags(shape, closer.shape).length > 0) return [{ options, summary }];
    // No tag tells the two apart, so the fields of the other member are no new ones.
    const exactly = options.map((option): Question => ({ ...option, mode: 'subset' }));
    return [
      { options, summary: { unmet: text } },
      { options: exactly, summary },
    ];
  });
  const used = new Set(matches.flatMap(({ counterparts }) => counterparts));
  const spare = accepted.filter((shape) => !used.has(shape));
  return [...needs, ...spare.map((shape) => onlyAt('accepted', question, describe(shape)))];
}

function describe(shape: Shape): string {
  if (shape.type !== 'object') return `another kind of ${shape.type}`;
  const [name, values] = [...tagsOf(shape)].find(([, each]) => each.size === 1) ?? [];
  if (values) return `an object whose ${String(name)} is ${[...values].join()}`;
  const fields = unique([...shape.fieldNames, ...shape.required]);
  return fields.length > 0 ? `an object with ${showSome(fields)}` : 'another kind of object';
}

function showValues(values: readonly unknown[]): string {
  return showSome(unique(values.map((value) => JSON.stringify(value))));
}

function showSome(items: readonly string[]): string {
  const rest = items.length - MAX_SHOWN;
  return items.slice(0, MAX_SHOWN).join(', ') + (rest > 0 ? ` and ${String(rest)} more` : '');
}
