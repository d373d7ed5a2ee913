import { cached, isList, isRecord } from '../../support/values';
import type { SchemaNode } from './nodes';
import { type Answer, type Question, UNDECIDED } from './question';
import { isSame } from './sameness';
import { hasUnknownType, type JsonType, type Shape } from './shape';
import { allowsAnything, hasBranches } from './shapes-of';

/** A rule that is compared only with its counterpart in the other schema. */
interface Condition {
  readonly label: string;
  /** The part that must stay as it is. */
  readonly premise: SchemaNode;
  /** The part that the receiver may loosen. */
  readonly demand: SchemaNode;
  /** Whether the label is a keyword that JSON Schema does not have. */
  readonly isUnknown: boolean;
}

/** Compared elsewhere, or without a say in what passes. */
const UNDERSTOOD = new Set([
  ...['type', 'enum', 'const', 'nullable', '$ref', 'allOf', 'anyOf', 'oneOf', 'not'],
  ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf', 'format'],
  ...['minLength', 'maxLength', 'pattern', 'contentEncoding', 'contentMediaType', 'contentSchema'],
  ...['items', 'prefixItems', 'additionalItems', 'minItems', 'maxItems', 'uniqueItems'],
  ...['contains', 'minContains', 'maxContains', 'unevaluatedItems'],
  ...['properties', 'required', 'patternProperties', 'additionalProperties', 'propertyNames'],
  ...['minProperties', 'maxProperties', 'unevaluatedProperties'],
  ...['if', 'then', 'else', 'dependencies', 'dependentRequired', 'dependentSchemas'],
  ...['default', 'readOnly', 'writeOnly', 'discriminator', 'xml', 'id', '$anchor', '$defs'],
]);

const known = new WeakMap<Shape, readonly Condition[]>();

/** Each condition of the receiver needs one at the sender that is at least as strict. */
export function compareConditions({ mode, sent, accepted }: Question<Shape>): Answer {
  const counterpartsOf = ({ label, premise }: Condition, shape: Shape): Condition[] =>
    conditionsOf(shape).filter((each) => each.label === label && isSame(each.premise, premise));
  const wording = (label: string, isAtSender: boolean): string =>
    `${isAtSender === (mode === 'response') ? 'now has' : 'no longer has'} the rule ${label}`;
  const hasLabel = (shape: Shape, label: string): boolean =>
    conditionsOf(shape).some((each) => each.label === label);

  const demanded = conditionsOf(accepted).flatMap((condition): Answer => {
    const { label, demand } = condition;
    const demands = counterpartsOf(condition, sent).map((each) => each.demand);
    if (demands.some((each) => isSame(each, demand))) return [];
    const met = `has another rule ${label}`;
    let unmet = hasLabel(sent, label) ? `${met}: ${UNDECIDED}` : wording(label, false);
    if (condition.isUnknown) unmet = `differs in the unknown keyword ${label}: ${UNDECIDED}`;
    const options = demands.map((each) => ({
      mode: 'subset' as const,
      sent: each,
      accepted: demand,
    }));
    return [{ options, summary: { met, unmet } }];
  });
  const spare = conditionsOf(sent)
    .filter((condition) => counterpartsOf(condition, accepted).length === 0)
    // If both sides have the keyword, its difference has been told above.
    .filter(({ label, isUnknown }) => !isUnknown || !hasLabel(accepted, label))
    .map(({ label }) => ({ isBreaking: false, text: wording(label, true) }));
  return [...demanded, ...spare];
}

export function conditionsOf(shape: Shape): readonly Condition[] {
  return cached(known, shape, () =>
    shape.parts
      .flatMap((part) => rulesOf(part, shape.type))
      .map(([label, premise, demand, isUnknown = false]) => ({
        label,
        premise: shape.table.nodeOf(premise),
        demand: shape.table.nodeOf(demand),
        isUnknown,
      }))
      .filter(({ premise, demand }) => !allowsAnything(premise) || !allowsAnything(demand)),
  );
}

type Rule = readonly [label: string, premise: unknown, demand: unknown, isUnknown?: boolean];

function rulesOf(part: SchemaNode, type: JsonType): Rule[] {
  const { schema } = part;
  return Object.entries(schema).flatMap(([keyword, value]): Rule[] => {
    const isUnknown = keyword === 'type' ? hasUnknownType(schema) : !UNDERSTOOD.has(keyword);
    if (isUnknown) return [[keyword, { [keyword]: value }, true, keyword !== 'type']];
    if (keyword === 'then' || keyword === 'else')
      return 'if' in schema ? [[`if/${keyword}`, schema.if, value]] : [];
    if (type === 'string' && keyword === 'contentSchema') return [[keyword, true, value]];

    if (type === 'array' && keyword === 'contains') {
      const { minContains = 1, maxContains } = schema;
      // With an upper limit, a looser `contains` may count too many items.
      const counted = maxContains === undefined ? {} : { contains: value, maxContains };
      return [[keyword, { ...counted, minContains }, value]];
    }
    // What these two mean depends on all that stands beside them.
    if (type === 'array' && keyword === 'unevaluatedItems') return [[keyword, schema, true]];
    if (type !== 'object') return [];
    if (keyword === 'unevaluatedProperties')
      return hasBranches(part) ? [[keyword, schema, true]] : [];

    if (!keyword.startsWith('dependen') || !isRecord(value)) return [];
    return Object.entries(value).map(([field, demand]) => [
      `for objects with the field ${field}`,
      true,
      isList(demand) ? { required: demand } : demand,
    ]);
  });
}
