import type { JsonSchema } from '../support/openapi-types';
import { groupBy, isRecord, omit, toList, unique } from '../support/values';
import { LOWER_BOUND, UPPER_BOUND } from './compare-keywords';
import { LOCAL_PREFIX } from './standalone-schema';

/** A schema of one type, or of `any`, with no reference or combinator at its top. */
export type Alternative = JsonSchema & { type: string };

/** The kinds of value that a schema allows. `root` holds its definitions. */
export function alternativesOf(schema: unknown, root: JsonSchema): Alternative[] {
  const all = expand(schema, root, []).flatMap(splitByType);
  // Literals of one type are one enum, however they were written.
  return [...groupBy(all, (each) => (each.enum ? each.type : each)).values()].map(
    ([first, ...rest]) =>
      rest.length === 0
        ? first
        : { ...first, enum: [first, ...rest].flatMap((each) => each.enum ?? []) },
  );
}

/** All the values that a schema allows, if it lists them. */
export function fixedValuesOf(schema: unknown, root: JsonSchema): unknown[] | undefined {
  const alternatives = alternativesOf(schema, root);
  return alternatives.every((each) => each.enum)
    ? alternatives.flatMap((each) => each.enum)
    : undefined;
}

/** What a reference points to, or the schema itself. */
export function target(schema: JsonSchema, root: JsonSchema): JsonSchema {
  const definitions = root.$defs as Record<string, JsonSchema | undefined> | undefined;
  return schema.$ref === undefined
    ? schema
    : (definitions?.[schema.$ref.slice(LOCAL_PREFIX.length)] ?? {});
}

function expand(value: unknown, root: JsonSchema, enclosing: readonly JsonSchema[]): JsonSchema[] {
  if (!isRecord(value)) return value === false ? [] : [{}];
  const schema: JsonSchema = value;
  if (enclosing.includes(schema)) return [];
  const inner = (each: unknown): JsonSchema[] => expand(each, root, [...enclosing, schema]);

  const factors = [
    ...(schema.$ref === undefined ? [] : [inner(target(schema, root))]),
    ...(schema.allOf ?? []).map(inner),
    ...[schema.anyOf, schema.oneOf].flatMap((choices) => (choices ? [choices.flatMap(inner)] : [])),
  ];
  return factors.reduce(
    (products, factor) =>
      products.flatMap((product) => factor.map((each) => intersect(product, each))),
    [omit(schema, ['$ref', '$defs', 'allOf', 'anyOf', 'oneOf'])],
  );
}

function intersect(a: JsonSchema, b: JsonSchema): JsonSchema {
  const both = { ...b, ...a };
  for (const [keyword, theirs] of Object.entries(b)) {
    const ours = a[keyword];
    if (keyword === 'pattern' && ours) both.pattern = unique([ours, theirs].flat()).sort();
    if (typeof ours !== 'number' || typeof theirs !== 'number') continue;
    if (LOWER_BOUND.test(keyword)) both[keyword] = Math.max(ours, theirs);
    if (UPPER_BOUND.test(keyword)) both[keyword] = Math.min(ours, theirs);
  }
  if (a.required && b.required) both.required = unique([...a.required, ...b.required]);
  if (a.properties && b.properties) {
    const fields = [...Object.entries(a.properties), ...Object.entries(b.properties)];
    both.properties = Object.fromEntries(
      [...groupBy(fields, ([name]) => name)].map(([name, [[, first], second]]) => [
        name,
        second ? { allOf: [first, second[1]] } : first,
      ]),
    );
  }
  return both;
}

function splitByType(schema: JsonSchema): Alternative[] {
  const values = 'const' in schema ? [schema.const] : schema.enum;
  if (values) {
    return [...groupBy(values, typeOf)].map(([type, ofType]) => ({
      ...omit(schema, ['const']),
      type,
      enum: ofType,
    }));
  }
  const implied = (schema.properties ? 'object' : undefined) ?? (schema.items ? 'array' : 'any');
  return toList(schema.type ?? implied).map((type) => ({
    ...(type === 'integer' ? withInclusiveBounds(schema) : schema),
    type,
  }));
}

/** For an integer, "above 0" is "at least 1". */
function withInclusiveBounds(schema: JsonSchema): JsonSchema {
  const { exclusiveMinimum: above, exclusiveMaximum: below, ...rest } = schema;
  return [
    typeof above === 'number' ? { minimum: Math.floor(above) + 1 } : {},
    typeof below === 'number' ? { maximum: Math.ceil(below) - 1 } : {},
  ].reduce(intersect, rest);
}

function typeOf(value: unknown): string {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'array';
  return Number.isInteger(value) ? 'integer' : typeof value;
}
