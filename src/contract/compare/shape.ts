import type { JsonSchema } from '../../support/openapi-types';
import { cached, isList, isRecord, toList, unique } from '../../support/values';
import { nextId, type SchemaNode, type SchemaTable } from './nodes';

export const JSON_TYPES = ['array', 'boolean', 'null', 'number', 'object', 'string'] as const;
export type JsonType = (typeof JSON_TYPES)[number];

/** One kind of value that a schema allows: a single JSON type, with no choice left to make. */
export class Shape {
  readonly id = nextId();
  readonly type: JsonType;
  readonly table: SchemaTable;
  /** The schemas whose own keywords all hold, outermost first. */
  readonly parts: readonly SchemaNode[];
  /** What `not` forbids. */
  readonly excluded: readonly SchemaNode[];
  /** The other members of a `oneOf`, which the value must not fit. */
  readonly rivals: readonly SchemaNode[];
  /** The values that `enum` and `const` leave, by their JSON. Undefined if there is no list. */
  readonly listed: ReadonlyMap<string, unknown> | undefined;
  #fields: Map<string, SchemaNode> | undefined;
  #fieldNames: ReadonlySet<string> | undefined;
  #required: ReadonlySet<string> | undefined;

  constructor(
    type: JsonType,
    table: SchemaTable,
    parts: readonly SchemaNode[],
    excluded: readonly SchemaNode[] = [],
    rivals: readonly SchemaNode[] = [],
  ) {
    this.type = type;
    this.table = table;
    this.parts = parts;
    this.excluded = excluded;
    this.rivals = rivals;
    this.listed = this.#listValues();
  }

  /** The values that have both shapes, which must be of one type. */
  and(other: Shape): Shape {
    return new Shape(
      this.type,
      this.table,
      unique([...this.parts, ...other.parts]),
      unique([...this.excluded, ...other.excluded]),
      unique([...this.rivals, ...other.rivals]),
    );
  }

  /** What each part says for a keyword. */
  all(keyword: string): unknown[] {
    return this.parts.map(({ schema }) => schema[keyword]).filter((value) => value !== undefined);
  }

  get isInteger(): boolean {
    if (this.type !== 'number') return false;
    if (this.listed) return [...this.listed.values()].every(Number.isInteger);
    return this.parts.some(({ schema }) => !typesOf(schema).includes('number'));
  }

  /** The name of the schema that declares a field, or else of the one that holds the fields. */
  ownerOf(field?: string): string | undefined {
    const named = this.parts.filter(({ name }) => name !== undefined);
    const declares = ({ schema: { properties } }: SchemaNode): boolean =>
      field !== undefined && Object.hasOwn(properties ?? {}, field);
    return (named.find(declares) ?? named.find(isNoUnion))?.name;
  }

  /** The names under `properties`. */
  get fieldNames(): ReadonlySet<string> {
    return (this.#fieldNames ??= new Set(this.#keysUnder('properties')));
  }

  get required(): ReadonlySet<string> {
    return (this.#required ??= new Set(this.all('required').flat().map(String)));
  }

  get patterns(): string[] {
    return unique(this.#keysUnder('patternProperties'));
  }

  /** What a field may hold, be it declared or not. */
  field(name: string): SchemaNode {
    return cached((this.#fields ??= new Map<string, SchemaNode>()), name, () =>
      this.table.allOf(this.parts.flatMap(({ schema }) => schemasOfField(schema, name))),
    );
  }

  /** What `properties` alone says of a field. */
  declared(name: string): SchemaNode {
    const declaring = this.parts.filter(({ schema }) =>
      Object.hasOwn(schema.properties ?? {}, name),
    );
    return this.table.allOf(declaring.map(({ schema }) => schema.properties?.[name]));
  }

  /** What a list may hold at a position. */
  item(at: number): SchemaNode {
    return this.table.allOf(
      this.parts.map(({ schema }) => {
        const { fixed, rest } = itemsOf(schema);
        return fixed[at] ?? rest;
      }),
    );
  }

  /** How many items of a list have a schema of their own. */
  get tupleLength(): number {
    return Math.max(0, ...this.parts.map(({ schema }) => itemsOf(schema).fixed.length));
  }

  #keysUnder(keyword: string): string[] {
    return this.all(keyword).filter(isRecord).flatMap(Object.keys);
  }

  #listValues(): ReadonlyMap<string, unknown> | undefined {
    const lists = [
      ...(this.type === 'null' ? [[null]] : []),
      ...(this.type === 'boolean' ? [[false, true]] : []),
      ...this.all('enum').filter(isList),
      ...this.all('const').map((value) => [value]),
    ];
    const [first, ...others] = lists.map(
      (list) => new Map(list.map((value) => [JSON.stringify(value), value])),
    );
    if (!first) return undefined;
    const types = this.parts.map(({ schema }) => typesOf(schema));
    const fits = ([json, value]: [string, unknown]): boolean =>
      typeOf(value) === this.type &&
      (Number.isInteger(value) || types.every((each) => each.includes(this.type))) &&
      others.every((other) => other.has(json));
    return new Map([...first].filter(fits));
  }
}

/** What `type` allows. A name that JSON Schema does not know may stand for anything. */
export function typesOf({ type }: JsonSchema): readonly string[] {
  return type === undefined || hasUnknownType({ type }) ? JSON_TYPES : toList(type);
}

export function hasUnknownType({ type = [] }: JsonSchema): boolean {
  return toList(type).some(
    (name) => name !== 'integer' && !JSON_TYPES.some((each) => each === name),
  );
}

export function typeOf(value: unknown): JsonType {
  if (value === null) return 'null';
  return isList(value) ? 'array' : (typeof value as JsonType);
}

export function isNoUnion({ schema }: SchemaNode): boolean {
  return !schema.anyOf && !schema.oneOf;
}

export function patternsOf({ patternProperties }: JsonSchema): Record<string, unknown> {
  return isRecord(patternProperties) ? patternProperties : {};
}

/** Undefined if the pattern is none that JavaScript can run. */
export function matches(pattern: string, text: string): boolean | undefined {
  for (const flags of ['u', '']) {
    try {
      return new RegExp(pattern, flags).test(text);
    } catch {
      // Some patterns, such as `\-`, are valid only without the flag.
    }
  }
  return undefined;
}

function schemasOfField(schema: JsonSchema, name: string): unknown[] {
  const { properties = {}, additionalProperties } = schema;
  const own = [
    ...(Object.hasOwn(properties, name) ? [properties[name]] : []),
    ...Object.entries(patternsOf(schema))
      .filter(([pattern]) => matches(pattern, name))
      .map(([, each]) => each),
  ];
  return own.length > 0 ? own : [additionalProperties];
}

/** Drafts before 2020 wrote a tuple as a list under `items`. */
function itemsOf(schema: JsonSchema): { fixed: readonly unknown[]; rest: unknown } {
  const { items, prefixItems, additionalItems } = schema;
  if (isList(items)) return { fixed: items, rest: additionalItems };
  return { fixed: isList(prefixItems) ? prefixItems : [], rest: items };
}
