import type { JsonSchema } from '../support/openapi-types';
import { cached, isList, isRecord, mapValues, omit } from '../support/values';
import type { Definition } from './definition';
import { COMBINATORS } from './subschemas';
import type { SchemaView } from './view';

/** Returns `object` itself if nothing changes. */
export type EditObject = (object: JsonSchema) => JsonSchema;

/** For the parts of a schema that hold only for some values, and for their tests. */
export interface Conditionals {
  readonly edit: EditObject;
  /** Whether an edited test still selects the same values. If not, the schema does without it. */
  readonly keepsTests: boolean;
}

export interface EditOptions {
  /** From the root to the objects, with `*` for each value of a map. Lists are walked on the way. */
  readonly path?: readonly string[];
  /** With `false`, the items of a list are left as they are. */
  readonly entersLists?: boolean;
  /** The view that the result belongs to. By default, the one that is read. */
  readonly into?: SchemaView;
  /** Definitions that are left as they are. */
  readonly skips?: (definition: Definition) => boolean;
  /** Without this, `if`, `then`, `else` and `not` are left as they are. */
  readonly conditionals?: Conditionals | undefined;
}

/** Where in the schema a visit is. */
interface Position {
  /** How many steps of the path lie behind it. */
  readonly depth: number;
  readonly edit: EditObject;
}

const SAME_LEVEL = ['items', 'prefixItems', ...COMBINATORS];
const CONDITIONAL = ['if', 'then', 'else', 'not'];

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
  { path = [], entersLists = true, into = view, skips, conditionals }: EditOptions = {},
): JsonSchema {
  const copies = new Map<string, Definition>();

  const visitDefinition = (definition: Definition, at: Position): Definition => {
    const key = `${String(definition.id)} ${String(at.depth)} ${String(at.edit === edit)}`;
    return cached(copies, key, () => {
      // For a list that holds itself.
      copies.set(key, definition);
      const body = view.bodyOf(definition);
      const edited = visit(body, at);
      return edited === body ? definition : view.copy(definition, edited, { depth: into.depth });
    });
  };
  const visitHeld = (held: unknown, at: Position): unknown => {
    if (!isList(held)) return isRecord(held) ? visit(held, at) : held;
    const edited = held.map((each) => visitHeld(each, at));
    return edited.every((each, index) => each === held[index]) ? held : edited;
  };
  const visitFields = (fields: unknown, key: string, at: Position): unknown => {
    if (!isRecord(fields)) return fields;
    const edited = mapValues(fields, (field, name) =>
      key === '*' || key === name ? visitHeld(field, at) : field,
    );
    return Object.keys(fields).every((name) => edited[name] === fields[name]) ? fields : edited;
  };
  const visit = (original: JsonSchema, at: Position): JsonSchema => {
    let schema = original;
    const put = (keyword: string, value: unknown): void => {
      if (value !== schema[keyword]) schema = { ...schema, [keyword]: value };
    };
    const target = view.graph.targetOf(schema);
    if (target && !skips?.(target)) put('$ref', visitDefinition(target, at).reference.$ref);
    for (const keyword of entersLists ? SAME_LEVEL : COMBINATORS)
      put(keyword, visitHeld(schema[keyword], at));
    if (conditionals) {
      const inCondition = { depth: at.depth, edit: conditionals.edit };
      for (const keyword of CONDITIONAL) put(keyword, visitHeld(schema[keyword], inCondition));
      if (!conditionals.keepsTests) schema = withoutEditedTests(schema, original);
    }

    const key = path[at.depth];
    if (key === undefined) return isObjectSchema(schema) ? at.edit(schema) : schema;
    const inside = { depth: at.depth + 1, edit: at.edit };
    put('properties', visitFields(schema.properties, key, inside));
    if (key === '*') {
      put('patternProperties', visitFields(schema.patternProperties, key, inside));
      put('additionalProperties', visitHeld(schema.additionalProperties, inside));
    }
    return schema;
  };
  return visitHeld(root, { depth: 0, edit }) as JsonSchema;
}

/** All that is known without its `if` is that a value fits one of the branches. */
function withoutEditedTests(edited: JsonSchema, original: JsonSchema): JsonSchema {
  const schema = edited.not === original.not ? edited : omit(edited, ['not']);
  if (edited.if === original.if) return schema;
  const branches = [edited.then ?? {}, edited.else ?? {}] as JsonSchema[];
  return {
    ...omit(schema, ['if', 'then', 'else']),
    allOf: [...(edited.allOf ?? []), { anyOf: branches }],
  };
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
