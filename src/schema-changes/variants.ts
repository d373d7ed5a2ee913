import { isDeepStrictEqual } from 'node:util';
import { fieldOf, type Fields } from '../changes/fields';
import type { Definition } from '../schemas/definition';
import type { SchemaView } from '../schemas/view';
import type { JsonSchema } from '../support/openapi-types';
import { cached, isList, isRecord, unique } from '../support/values';
import { valuesOf } from './conditions';
import type { Layout } from './layout';

// How the members of a union are told apart: by the JSON type, by a constant property, or by a
// property that one requires and the other does not declare.

/** One kind of object or list that a schema allows. */
export interface Variant {
  readonly isObject: boolean;
  readonly isList: boolean;
  /** The properties that have only certain values. */
  readonly constants: ReadonlyMap<string, readonly unknown[]>;
  readonly required: readonly string[];
  readonly declared: ReadonlySet<string>;
  readonly isClosed: boolean;
  /** Whether it has a schema for the keys that it does not declare. */
  readonly isMap: boolean;
}

export type Reader = Pick<SchemaView, 'graph' | 'bodyOf' | 'resolve'>;

// Unions inside `allOf` multiply. One that would go past this is left out, so it tells nothing apart.
const MAX_VARIANTS = 256;

const ownVariants = new WeakMap<JsonSchema, readonly Variant[]>();

/** Empty for a schema that allows no object and no list. */
export function variantsOf(
  view: Reader,
  schema: unknown,
  enclosing: readonly unknown[] = [],
): readonly Variant[] {
  if (!isRecord(schema)) return schema === true ? variantsOf(view, {}) : [];
  if (enclosing.includes(schema)) return [];
  const { allOf = [], anyOf, oneOf } = schema as JsonSchema;
  const target = view.graph.targetOf(schema);
  const of = (inner: unknown): readonly Variant[] =>
    variantsOf(view, inner, [...enclosing, schema]);
  if (target && !schema.properties && !schema.required && !anyOf && !oneOf && allOf.length === 0)
    return of(view.bodyOf(target));

  let variants = cached(ownVariants, schema, () => [ownVariantOf(view, schema)].filter(isPossible));
  const meet = (others: readonly Variant[]): void => {
    if (variants.length * others.length > MAX_VARIANTS) return;
    variants = variants
      .flatMap((one) => others.map((other) => both(one, other)))
      .filter(isPossible);
  };
  if (target) meet(of(view.bodyOf(target)));
  for (const part of allOf) meet(of(part));
  for (const members of [anyOf, oneOf]) if (members) meet(members.flatMap(of));
  return variants;
}

/** Whether we can tell which of the two a value is meant to be. */
export function areDistinct(ones: readonly Variant[], others: readonly Variant[]): boolean {
  return ones.every((one) => others.every((other) => canTellApart(one, other)));
}

/** Whether no value fits both. That is stricter, since an open object allows the fields of another. */
export function areExclusive(ones: readonly Variant[], others: readonly Variant[]): boolean {
  const refuses = (a: Variant, b: Variant): boolean =>
    a.isClosed && b.required.some((name) => !a.declared.has(name));
  const exclude = (a: Variant, b: Variant): boolean =>
    !(a.isList && b.isList) &&
    (!a.isObject ||
      !b.isObject ||
      refuses(a, b) ||
      refuses(b, a) ||
      distinctConstants(a, b).length > 0);
  return ones.every((one) => others.every((other) => exclude(one, other)));
}

/** The bodies with which a layout has been found to have only distinct members in its unions. */
const clearWith = new WeakMap<Layout, readonly (readonly [Definition, JsonSchema])[]>();

/**
 * Whether the members of each union in a layout can be told apart, as in most. The answer holds
 * for every change that edits none of them.
 */
export function hasClearUnions(view: SchemaView, root: Layout): boolean {
  if (clearWith.get(root)?.every(([definition, body]) => view.bodyOf(definition) === body))
    return true;
  const read = new Map<Definition, JsonSchema>();
  const reader: Reader = {
    graph: view.graph,
    resolve: (schema) => view.resolve(schema),
    bodyOf: (definition) => cached(read, definition, () => view.bodyOf(definition)),
  };
  const isClear = ({ unions, inner, someItems }: Layout): boolean =>
    !someItems &&
    unions.every((union) =>
      union
        .map(({ schema }) => variantsOf(reader, schema))
        .every((one, at, all) => all.slice(0, at).every((other) => areDistinct(one, other))),
    ) &&
    inner.every(({ layout }) => isClear(layout));
  if (!isClear(root)) return false;
  clearWith.set(root, [...read]);
  return true;
}

function canTellApart(a: Variant, b: Variant): boolean {
  if (a.isList && b.isList) return false;
  if (!a.isObject || !b.isObject) return true;
  return (
    a.required.some((name) => !b.declared.has(name)) ||
    b.required.some((name) => !a.declared.has(name)) ||
    distinctConstants(a, b).length > 0
  );
}

export interface Candidate {
  readonly variants: readonly Variant[];
  readonly holds: boolean;
}

/**
 * Says which member of a union an object is: the one that it fits, or else the one whose own
 * fields it has. If nothing speaks for one, it is none that a change concerns.
 */
export function createChooser<T extends Candidate>(
  members: readonly T[],
): (object: Fields) => T | undefined {
  const options = members.flatMap((member) =>
    member.variants.filter(({ isObject }) => isObject).map((variant) => ({ member, variant })),
  );
  const [first] = options;
  if (options.every(({ member }) => member === first?.member)) return () => first?.member;
  const tags = unique(
    options.flatMap((a) => options.flatMap((b) => distinctConstants(a.variant, b.variant))),
  );

  return function chooseMember(object) {
    const names = Object.keys(object).filter((name) => object[name] !== undefined);
    let chosen: T | undefined;
    let best = -1;
    for (const { member, variant } of options) {
      const score = scoreOf(variant, object, names, tags);
      if (score > best || (score === best && score < FITS && !member.holds)) chosen = member;
      best = Math.max(best, score);
    }
    return chosen;
  };
}

// Each outweighs all that follow, down to the number of declared fields.
const FITS = 2 ** 42;
const HAS_ITS_CONSTANT = 2 ** 41;
const HAS_NO_OTHER_CONSTANT = 2 ** 40;
// Less than one field: a map gets the objects that have no field of another member.
const IS_A_MAP = 0.5;

function scoreOf(
  variant: Variant,
  object: Fields,
  names: readonly string[],
  tags: readonly string[],
): number {
  // A member such as a map or `unknown` is only for what is none of the others.
  if (variant.declared.size === 0) return HAS_NO_OTHER_CONSTANT + (variant.isMap ? IS_A_MAP : 0);
  let [agrees, contradicts] = [false, false];
  for (const tag of tags) {
    const [allowed, value] = [variant.constants.get(tag), fieldOf(object, tag)];
    if (!allowed || value === undefined) continue;
    if (allowed.includes(value)) agrees = true;
    else contradicts = true;
  }
  let declared = 0;
  for (const name of names) if (variant.declared.has(name)) declared++;
  if (contradicts) return declared;

  const fits =
    variant.required.every((name) => fieldOf(object, name) !== undefined) &&
    (!variant.isClosed || declared === names.length);
  return (fits ? FITS : 0) + (agrees ? HAS_ITS_CONSTANT : 0) + HAS_NO_OTHER_CONSTANT + declared;
}

function distinctConstants(a: Variant, b: Variant): string[] {
  const names = [];
  for (const [name, values] of a.constants) {
    const others = b.constants.get(name);
    if (others && !values.some((value) => includes(others, value))) names.push(name);
  }
  return names;
}

function includes(values: readonly unknown[], value: unknown): boolean {
  return typeof value === 'object'
    ? values.some((each) => isDeepStrictEqual(each, value))
    : values.includes(value);
}

function ownVariantOf(view: Reader, schema: JsonSchema): Variant {
  const { type, properties = {} } = schema;
  const required = isList(schema.required) ? schema.required : [];
  const values = valuesOf(schema);
  const has = (...keywords: string[]): boolean => keywords.some((keyword) => keyword in schema);
  const allows = (name: string, test: (value: unknown) => boolean, isHinted: boolean): boolean => {
    if (type !== undefined) return [type].flat().includes(name);
    return values ? values.some(test) : isHinted;
  };
  const [hasFields, hasItems] = [has('properties', 'required'), has('items', 'prefixItems')];
  const constants = Object.entries(properties).flatMap(([name, field]) => {
    const allowed = isRecord(field) ? valuesOf(view.resolve(field)) : undefined;
    return allowed ? [[name, allowed] as const] : [];
  });
  const allowsNothing = isDeepStrictEqual(schema.not, {});
  return {
    isObject: !allowsNothing && allows('object', isRecord, hasFields || !hasItems),
    isList: !allowsNothing && allows('array', isList, hasItems || !hasFields),
    constants: new Map(constants),
    required,
    declared: new Set([...Object.keys(properties), ...required]),
    isClosed: schema.additionalProperties === false,
    isMap: isRecord(schema.additionalProperties) || has('patternProperties'),
  };
}

function both(a: Variant, b: Variant): Variant {
  const constants = new Map(a.constants);
  for (const [name, values] of b.constants)
    constants.set(name, constants.get(name)?.filter((value) => includes(values, value)) ?? values);
  return {
    isObject: a.isObject && b.isObject,
    isList: a.isList && b.isList,
    constants,
    required: [...a.required, ...b.required],
    declared: new Set([...a.declared, ...b.declared]),
    isClosed: a.isClosed || b.isClosed,
    isMap: a.isMap || b.isMap,
  };
}

function isPossible(variant: Variant): boolean {
  return variant.isObject || variant.isList;
}
