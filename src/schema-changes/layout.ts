import type { Definition } from '../schemas/definition';
import type { SchemaGraph } from '../schemas/graph';
import type { JsonSchema } from '../support/openapi-types';
import { cached, isList, isRecord, toList } from '../support/values';
import { type Condition, conditionOf } from './conditions';

/** Where a schema puts other schemas, in terms of the value that it describes. */
export interface Layout {
  readonly schema: JsonSchema;
  /** What its `$ref` points to. */
  readonly target: Definition | undefined;
  /** The value has each of these too. */
  readonly parts: readonly Layout[];
  /** For a part that is a `then` or an `else`: whether the value has it. */
  readonly appliesTo?: Condition;
  /** The value has one member of each. */
  readonly unions: readonly (readonly Layout[])[];
  /** Only those that refer to a definition. */
  readonly fields: readonly (readonly [string, Layout])[];
  readonly patterns: readonly (readonly [RegExp, Layout])[];
  /** For the keys that no field and no pattern is for. */
  readonly otherFields: Layout | undefined;
  readonly firstItems: readonly Layout[];
  readonly otherItems: Layout | undefined;
  /** For `contains`, which does not say which items it is for. */
  readonly someItems: Layout | undefined;
  /** All of the above that refer to a definition, each with the step to it, such as `.name` or `[]`. */
  readonly inner: readonly Inner[];
  /** The definitions that all of the above refer to. */
  readonly references: readonly Definition[];
}

interface Inner {
  readonly step: string;
  readonly layout: Layout;
}

const PLAIN_TYPES = new Set<unknown>(['string', 'number', 'integer', 'boolean', 'null']);

const NONE: readonly never[] = [];

const layouts = new WeakMap<JsonSchema, Layout>();

export function layoutOf(graph: SchemaGraph, schema: JsonSchema): Layout {
  return cached(layouts, schema, () => createLayout(graph, schema));
}

type Unfinished = { -readonly [Key in keyof Layout]: Layout[Key] };

// A large API has tens of thousands of these, and most have one keyword that counts. So each is
// built by going through the keywords that it has.
function createLayout(graph: SchemaGraph, given: unknown): Unfinished {
  // `true` and `false` are schemas too, and hold none.
  const schema: JsonSchema = isRecord(given) ? given : {};
  const target = graph.targetOf(schema);
  const layout: Unfinished = {
    schema,
    target,
    parts: NONE,
    unions: NONE,
    fields: NONE,
    patterns: NONE,
    otherFields: undefined,
    firstItems: NONE,
    otherItems: undefined,
    someItems: undefined,
    inner: NONE,
    references: target ? [target] : NONE,
  };
  const inner: Inner[] = [];
  const place: Place = (subschema, step = '') => {
    const placed = createLayout(graph, subschema);
    if (placed.references.length > 0) inner.push({ step, layout: placed });
    return placed;
  };
  for (const keyword of Object.keys(schema))
    READERS.get(keyword)?.(layout, schema[keyword], place, graph);
  if (inner.length === 0) return layout;

  const references = new Set(layout.references);
  for (const each of inner)
    for (const definition of each.layout.references) references.add(definition);
  layout.inner = inner;
  layout.references = [...references];
  return layout;
}

/** Gives the layout of a subschema, and notes the step that leads to it. */
type Place = (subschema: unknown, step?: string) => Unfinished;

type Reader = (layout: Unfinished, value: unknown, place: Place, graph: SchemaGraph) => void;

const READERS = new Map<string, Reader>([
  ['properties', readFields],
  ['patternProperties', readPatterns],
  ['additionalProperties', readOtherFields],
  ['unevaluatedProperties', readOtherFields],
  ['prefixItems', readItems],
  ['items', readItems],
  ['additionalItems', readItems],
  ['unevaluatedItems', readItems],
  ['contains', readSomeItems],
  ['allOf', readParts],
  ['dependencies', readParts],
  ['dependentSchemas', readParts],
  ['anyOf', readUnion],
  ['oneOf', readUnion],
  ['if', readBranches],
]);

function readFields(layout: Unfinished, properties: unknown, place: Place): void {
  const fields: [string, Layout][] = [];
  for (const [name, field] of entriesOf(properties)) {
    const placed = mayRefer(field) ? place(field, `.${name}`) : undefined;
    if (placed?.references.length) fields.push([name, placed]);
  }
  layout.fields = fields;
}

function readPatterns(layout: Unfinished, patterns: unknown, place: Place): void {
  layout.patterns = entriesOf(patterns).map(([pattern, field]) => [
    compilePattern(pattern),
    place(field, `./${pattern}/`),
  ]);
}

function readOtherFields(layout: Unfinished, field: unknown, place: Place): void {
  if (isRecord(field)) layout.otherFields ??= place(field, '.*');
}

function readItems(layout: Unfinished, items: unknown, place: Place): void {
  if (isList(items)) layout.firstItems = items.map((item, at) => place(item, `[${String(at)}]`));
  else if (isRecord(items)) layout.otherItems ??= place(items, '[]');
}

function readSomeItems(layout: Unfinished, item: unknown, place: Place): void {
  layout.someItems = place(item, '[]');
}

function readParts(layout: Unfinished, parts: unknown, place: Place): void {
  layout.parts = [...layout.parts, ...Object.values(parts ?? {}).map((part) => place(part))];
}

function readUnion(layout: Unfinished, members: unknown, place: Place): void {
  if (isList(members)) layout.unions = [...layout.unions, members.map((member) => place(member))];
}

function readBranches(layout: Unfinished, test: unknown, place: Place, graph: SchemaGraph): void {
  const { then, else: otherwise } = layout.schema;
  const isMet = isRecord(test) ? conditionOf(graph.targetOf(test)?.body ?? test) : undefined;
  if (!isMet) {
    // The branches of a test that we cannot run are told apart like the members of a union.
    readUnion(layout, [then, otherwise], place);
    return;
  }
  const [ifMet, ifNot] = [place(then), place(otherwise)];
  ifMet.appliesTo = isMet;
  ifNot.appliesTo = (value) => !isMet(value);
  layout.parts = [...layout.parts, ifMet, ifNot];
}

function entriesOf(named: unknown): [string, unknown][] {
  return isRecord(named) ? Object.entries(named) : [];
}

/** JSON Schema reads a pattern as Unicode, which some that were written for JavaScript are not. */
function compilePattern(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'u');
  } catch {
    return new RegExp(pattern);
  }
}

/** Most fields are plain values, which need no layout. */
function mayRefer(field: unknown): boolean {
  return isRecord(field) && !toList(field.type).every((type) => PLAIN_TYPES.has(type));
}
