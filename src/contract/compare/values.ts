import { cached } from '../../support/values';
import { conditionsOf } from './conditions';
import { allTrue, keepsLimits, rangeOf } from './limits';
import type { SchemaNode } from './nodes';
import { type Shape, typeOf } from './shape';
import { shapesOf } from './shapes-of';

// What is known about single values. Each answer errs towards "cannot be told".

const MAX_NEGATIONS = 4;
const MAX_COUNTED = 256;
const MAX_FIELD_DEPTH = 2;

const CONTENT_KEYWORDS = [
  ...['properties', 'required', 'patternProperties', 'additionalProperties', 'propertyNames'],
  ...['items', 'prefixItems'],
];

const knownValues = new WeakMap<Shape, readonly unknown[]>();
const knownTags = new WeakMap<Shape, ReadonlyMap<string, ReadonlySet<string>>>();

/** Whether a value of the shape's type fits it. Undefined if that cannot be told. */
export function allows(shape: Shape, value: unknown, depth = 0): boolean | undefined {
  if (shape.listed?.has(JSON.stringify(value)) === false) return false;
  const hasContent = shape.type === 'object' || shape.type === 'array';
  const isUnread =
    conditionsOf(shape).length > 0 ||
    (hasContent && CONTENT_KEYWORDS.some((keyword) => shape.all(keyword).length > 0));
  return allTrue([
    ...keepsLimits(shape, value),
    ...[...shape.excluded, ...shape.rivals].map((node) => refuses(node, value, depth + 1)),
    isUnread ? undefined : true,
  ]);
}

function refuses(node: SchemaNode, value: unknown, depth: number): boolean | undefined {
  const shapes = depth > MAX_NEGATIONS ? undefined : shapesOf(node);
  if (!shapes) return undefined;
  const verdicts = shapes
    .filter(({ type }) => type === typeOf(value))
    .map((shape) => allows(shape, value, depth));
  return allTrue(verdicts.map((verdict) => (verdict === undefined ? undefined : !verdict)));
}

/** All values that may have the shape, if it lists them. */
export function valuesOf(shape: Shape): readonly unknown[] | undefined {
  const { listed } = shape;
  if (!listed) return undefined;
  return cached(knownValues, shape, () =>
    [...listed.values()].filter((value) => allows(shape, value) !== false),
  );
}

/** The integers of a short range, which an `enum` may list one by one. */
export function countedValuesOf(shape: Shape): readonly unknown[] | undefined {
  const [least, greatest] = rangeOf(shape);
  if (!shape.isInteger || greatest - least >= MAX_COUNTED) return undefined;
  return Array.from({ length: greatest - least + 1 }, (_, at) => least + at).filter(
    (value) => allows(shape, value) !== false,
  );
}

/** The fields of an object that have a fixed set of values, with the JSON of each. */
export function tagsOf(shape: Shape): ReadonlyMap<string, ReadonlySet<string>> {
  return cached(knownTags, shape, () => {
    const tags = [...shape.fieldNames].flatMap((name) => {
      const kinds = shapesOf(shape.field(name)) ?? [];
      if (kinds.length === 0 || !kinds.every(({ listed }) => listed)) return [];
      return [[name, new Set(kinds.flatMap(({ listed }) => [...(listed?.keys() ?? [])]))] as const];
    });
    return new Map(tags);
  });
}

/** The fields that have fixed values in both objects, and none in common. */
export function clashingTags(a: Shape, b: Shape): string[] {
  const theirs = tagsOf(b);
  const names: string[] = [];
  for (const [name, values] of tagsOf(a)) {
    const others = theirs.get(name);
    if (others && ![...values].some((value) => others.has(value))) names.push(name);
  }
  return names;
}

/** Whether it is certain that no value of the shape fits the schema. */
export function isApart(shape: Shape, node: SchemaNode, depth = 0): boolean {
  return shapesOf(node)?.every((other) => areApart(shape, other, depth)) ?? false;
}

function areApart(a: Shape, b: Shape, depth: number): boolean {
  if (a.type !== b.type) return true;
  if (a.listed) return [...a.listed.values()].every((value) => allows(b, value) === false);
  if (b.listed) return areApart(b, a, depth);
  if (a.type !== 'object') {
    const [[aLeast, aGreatest], [bLeast, bGreatest]] = [rangeOf(a), rangeOf(b)];
    return aGreatest < bLeast || bGreatest < aLeast;
  }
  const isRequired = (name: string): boolean => a.required.has(name) || b.required.has(name);
  if (clashingTags(a, b).some(isRequired)) return true;
  return (
    depth < MAX_FIELD_DEPTH &&
    [...a.required, ...b.required].some((name) =>
      shapesOf(a.field(name))?.every((each) => isApart(each, b.field(name), depth + 1)),
    )
  );
}
