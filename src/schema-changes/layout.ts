import type { Definition } from '../schemas/definition';
import type { SchemaGraph } from '../schemas/graph';
import type { JsonSchema } from '../support/openapi-types';
import { cached, isList, isRecord, unique } from '../support/values';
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
  /** All of the above that refer to a definition, each with the step to it, such as `.name` or `[]`. */
  readonly inner: readonly { readonly step: string; readonly layout: Layout }[];
  /** The definitions that all of the above refer to. */
  readonly references: readonly Definition[];
}

const NONE: readonly never[] = [];

const layouts = new WeakMap<JsonSchema, Layout>();

export function layoutOf(graph: SchemaGraph, schema: JsonSchema): Layout {
  return cached(layouts, schema, () => createLayout(graph, schema));
}

function createLayout(graph: SchemaGraph, schema: JsonSchema): Layout {
  // `true` and `false` are schemas too, and hold none.
  const of = (inner: unknown): Layout => createLayout(graph, isRecord(inner) ? inner : {});
  const ofOne = (inner: unknown): Layout | undefined => (isRecord(inner) ? of(inner) : undefined);
  const ofEach = (list: unknown): readonly Layout[] => (isList(list) ? list.map(of) : NONE);
  const entriesOf = (named: unknown): [string, unknown][] =>
    isRecord(named) ? Object.entries(named) : [];

  const { items, if: test, then, else: otherwise, dependentSchemas } = schema;
  const isMet = isRecord(test) ? conditionOf(graph.targetOf(test)?.body ?? test) : undefined;
  const branches: Layout[] = isMet
    ? [
        { ...of(then), appliesTo: isMet },
        { ...of(otherwise), appliesTo: (value) => !isMet(value) },
      ]
    : [];
  // The branches of a test that we cannot run are told apart like the members of a union.
  const unions = [schema.anyOf, schema.oneOf, test !== undefined && !isMet && [then, otherwise]];
  const own = {
    schema,
    target: graph.targetOf(schema),
    parts: [
      ...ofEach(schema.allOf),
      ...entriesOf(dependentSchemas).map(([, each]) => of(each)),
      ...branches,
    ],
    unions: unions.filter(isList).map(ofEach),
    fields: entriesOf(schema.properties)
      .filter(([, field]) => mayRefer(field))
      .map(([name, field]) => [name, of(field)] as const)
      .filter(([, field]) => field.references.length > 0),
    patterns: entriesOf(schema.patternProperties).map(
      ([pattern, field]) => [compilePattern(pattern), of(field)] as const,
    ),
    otherFields: ofOne(schema.additionalProperties ?? schema.unevaluatedProperties),
    firstItems: ofEach(schema.prefixItems ?? items),
    otherItems: ofOne(isList(items) ? schema.additionalItems : (items ?? schema.unevaluatedItems)),
  };
  const inner = [
    ...[...own.parts, ...own.unions.flat()].map((layout) => ({ step: '', layout })),
    ...own.fields.map(([name, layout]) => ({ step: `.${name}`, layout })),
    ...own.patterns.map(([pattern, layout]) => ({ step: `.${String(pattern)}`, layout })),
    ...own.firstItems.map((layout, at) => ({ step: `[${String(at)}]`, layout })),
    ...(own.otherFields ? [{ step: '.*', layout: own.otherFields }] : []),
    ...(own.otherItems ? [{ step: '[]', layout: own.otherItems }] : []),
  ].filter(({ layout }) => layout.references.length > 0);
  const references = inner.flatMap(({ layout }) => layout.references);
  return {
    ...own,
    inner,
    references: unique(own.target ? [own.target, ...references] : references),
  };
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
  return isRecord(field) && !/^(?:string|number|integer|boolean)$/.test(String(field.type));
}
