import type { JsonSchema } from '../../support/openapi-types';
import type { SchemaNode } from './nodes';
import { JSON_TYPES, Shape, typesOf } from './shape';

type Shapes = readonly Shape[] | undefined;

// Unions under `allOf` multiply, and the members of two unions are compared each with each.
const MAX_COMBINATIONS = 256;
const MAX_MEMBERS = 2000;

const known = new WeakMap<SchemaNode, Shapes>();

/** The kinds of value that a schema allows. Undefined if there are too many to list. */
export function shapesOf(node: SchemaNode): Shapes {
  if (known.has(node)) return known.get(node);
  // This stands for a schema that is a member of itself.
  known.set(node, undefined);
  const shapes = expand(node);
  known.set(node, shapes);
  return shapes;
}

export function allowsNothing(node: SchemaNode): boolean {
  return shapesOf(node)?.length === 0;
}

export function allowsAnything({ schema }: SchemaNode): boolean {
  return Object.keys(schema).every((keyword) => keyword === 'default');
}

/** The value of a keyword that says something about a field, such as `default`, wherever it stands. */
export function annotationOf(node: SchemaNode, keyword: string): unknown {
  if (keyword in node.schema) return node.schema[keyword];
  return shapesOf(node)?.flatMap((shape) => shape.all(keyword))[0];
}

/** Whether what a schema evaluates depends on the value, so that `unevaluatedProperties` does too. */
export function hasBranches(root: SchemaNode): boolean {
  const nodes = new Set([root]);
  // The set grows as it is read.
  for (const node of nodes) {
    const { schema, table } = node;
    if (['anyOf', 'if', 'dependentSchemas'].some((keyword) => keyword in schema)) return true;
    for (const each of [...basesOf(node), ...(schema.oneOf ?? [])]) nodes.add(table.nodeOf(each));
  }
  return false;
}

function basesOf({ schema: { $ref, allOf = [] }, table }: SchemaNode): JsonSchema[] {
  return $ref === undefined ? allOf : [table.definitionAt($ref), ...allOf];
}

function expand(node: SchemaNode): Shapes {
  const { schema, table } = node;
  const nodesOf = (list: readonly unknown[]): SchemaNode[] =>
    list.map((each) => table.nodeOf(each));
  const factors = [
    ...nodesOf(basesOf(node)).map(shapesOf),
    ...(schema.anyOf ? [union(nodesOf(schema.anyOf).map(shapesOf))] : []),
    ...(schema.oneOf ? [union(nodesOf(schema.oneOf).map(withRivals))] : []),
  ];
  // A plain union adds nothing to its members, so all unions share their shapes.
  if (schema.anyOf && Object.keys(schema).length === 1) return factors[0];
  const shapes = factors.reduce(product, ownShapes(node))?.map((each) => closed(each, node));
  if (schema.nullable !== true || !shapes) return shapes;
  return [...shapes.filter(({ type }) => type !== 'null'), new Shape('null', table, [])];
}

function ownShapes(node: SchemaNode): Shape[] {
  const { schema, table } = node;
  const excluded = 'not' in schema ? [table.nodeOf(schema.not)] : [];
  if (excluded.some(allowsAnything)) return [];
  const types = typesOf(schema).map((type) => (type === 'integer' ? 'number' : type));
  return JSON_TYPES.filter((type) => types.includes(type))
    .map((type) => new Shape(type, table, [node], excluded))
    .filter(isPossible);
}

function withRivals(member: SchemaNode, at: number, members: readonly SchemaNode[]): Shapes {
  if (members.length > MAX_MEMBERS) return undefined;
  const rivals = members.toSpliced(at, 1);
  return shapesOf(member)?.map((each) =>
    each.and(new Shape(each.type, each.table, [], [], rivals)),
  );
}

function union(members: readonly Shapes[]): Shapes {
  if (!members.every((member) => member !== undefined)) return undefined;
  const shapes = [...new Set(members.flat())];
  return shapes.length > MAX_MEMBERS ? undefined : shapes;
}

function product(ours: Shapes, theirs: Shapes): Shapes {
  if (!ours || !theirs) return undefined;
  const byType = JSON_TYPES.map((type) => ({
    left: ours.filter((each) => each.type === type),
    right: theirs.filter((each) => each.type === type),
  }));
  const explodes = byType.some(
    ({ left, right }) =>
      Math.min(left.length, right.length) > 1 && left.length * right.length > MAX_COMBINATIONS,
  );
  if (explodes) return undefined;
  return byType
    .flatMap(({ left, right }) => left.flatMap((a) => right.map((b) => a.and(b))))
    .filter(isPossible);
}

function isPossible({ listed }: Shape): boolean {
  return listed?.size !== 0;
}

/** Says `unevaluatedProperties` as `additionalProperties`, where the two mean the same. */
function closed(shape: Shape, node: SchemaNode): Shape {
  const { unevaluatedProperties } = node.schema;
  if (
    unevaluatedProperties === undefined ||
    shape.type !== 'object' ||
    hasBranches(node) ||
    shape.all('additionalProperties').length > 0
  ) {
    return shape;
  }
  const allowing = (names: Iterable<string>): object =>
    Object.fromEntries([...names].map((name) => [name, true]));
  const part = shape.table.nodeOf({
    additionalProperties: unevaluatedProperties,
    patternProperties: allowing(shape.patterns),
    properties: allowing(shape.fieldNames),
  });
  return shape.and(new Shape('object', shape.table, [part]));
}
