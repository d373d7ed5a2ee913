import type { JsonSchema } from '../support/openapi-types';
import { cached, isList, isRecord, mapValues } from '../support/values';
import type { Definition } from './definition';
import { COMBINATORS } from './subschemas';
import type { SchemaView } from './view';

/** Returns `object` itself if nothing changes. */
export type EditObject = (object: JsonSchema) => JsonSchema;

export interface EditOptions {
  /** From the root to the objects, with `*` for each value of a map. Lists are walked on the way. */
  readonly path?: readonly string[];
  /** With `false`, the items of a list are left as they are. */
  readonly entersLists?: boolean;
  /** The view that the result belongs to. By default, the one that is read. */
  readonly into?: SchemaView;
  /** Definitions that are left as they are. */
  readonly skips?: (definition: Definition) => boolean;
}

const SAME_LEVEL = ['items', 'prefixItems', ...COMBINATORS];

export function isObjectSchema({ properties, required, type }: JsonSchema): boolean {
  return properties !== undefined || isList(required) || [type].flat().includes('object');
}

/**
 * Edits the schema of each object that a value at a path may be. A definition that changes is
 * copied, since other routes and versions share it. All else stays the same object.
 */
export function editObjects(
  view: SchemaView,
  root: JsonSchema,
  edit: EditObject,
  { path = [], entersLists = true, into = view, skips }: EditOptions = {},
): JsonSchema {
  const copies = new Map<string, Definition>();

  const visitDefinition = (definition: Definition, depth: number): Definition => {
    const key = `${String(definition.id)} ${String(depth)}`;
    return cached(copies, key, () => {
      // For a list that holds itself.
      copies.set(key, definition);
      const body = view.bodyOf(definition);
      const edited = visit(body, depth);
      return edited === body ? definition : view.copy(definition, edited, { depth: into.depth });
    });
  };
  const visitHeld = (held: unknown, depth: number): unknown => {
    if (!isList(held)) return isRecord(held) ? visit(held, depth) : held;
    const edited = held.map((each) => visitHeld(each, depth));
    return edited.every((each, at) => each === held[at]) ? held : edited;
  };
  const visitFields = (fields: unknown, key: string, depth: number): unknown => {
    if (!isRecord(fields)) return fields;
    const edited = mapValues(fields, (field, name) =>
      key === '*' || key === name ? visitHeld(field, depth) : field,
    );
    return Object.keys(fields).every((name) => edited[name] === fields[name]) ? fields : edited;
  };
  const visit = (original: JsonSchema, depth: number): JsonSchema => {
    let schema = original;
    const put = (keyword: string, value: unknown): void => {
      if (value !== schema[keyword]) schema = { ...schema, [keyword]: value };
    };
    const target = view.graph.targetOf(schema);
    if (target && !skips?.(target)) put('$ref', visitDefinition(target, depth).reference.$ref);
    for (const keyword of entersLists ? SAME_LEVEL : COMBINATORS)
      put(keyword, visitHeld(schema[keyword], depth));

    const key = path[depth];
    if (key === undefined) return isObjectSchema(schema) ? edit(schema) : schema;
    put('properties', visitFields(schema.properties, key, depth + 1));
    if (key === '*') {
      put('patternProperties', visitFields(schema.patternProperties, key, depth + 1));
      put('additionalProperties', visitHeld(schema.additionalProperties, depth + 1));
    }
    return schema;
  };
  return visitHeld(root, 0) as JsonSchema;
}

/** The object schemas that `editObjects` would edit. */
export function objectsAt(
  view: SchemaView,
  root: JsonSchema,
  path: readonly string[] = [],
  { entersLists = true } = {},
): JsonSchema[] {
  const objects: JsonSchema[] = [];
  const note = (object: JsonSchema): JsonSchema => {
    objects.push(object);
    return object;
  };
  editObjects(view, root, note, { path, entersLists });
  return objects;
}
