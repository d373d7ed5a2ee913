import { show } from '../../errors/config-error';
import type { JsonSchema } from '../../support/openapi-types';
import { setOwn } from '../../support/values';
import {
  deleteField,
  fieldOf,
  type FieldPath,
  type Fields,
  isFields,
  type Remove,
  startsWith,
} from '../fields';
import {
  checkDifferent,
  checkFieldArguments,
  type FieldChange,
  fieldChange,
  type FieldPathOf,
  type FieldOptions,
  invalidChange,
  isPath,
} from '../helper';
import type { DownContext, SchemaContext, UpContext } from '../object-edit';
import { isNullable, isRequired, propertyOf, withoutProperty, withProperty } from '../schema-edits';
import { movedWording } from '../wording';

/** A field's path, taken apart once. */
interface Place {
  readonly path: FieldPath;
  readonly parents: FieldPath;
  readonly name: string;
}

/**
 * In older versions the field is at another place. Both are dotted paths from the object.
 *
 * @example
 * moveField('city', 'address.city');
 */
export function moveField<T = unknown>(
  old: string,
  current: FieldPathOf<T>,
  options: FieldOptions = {},
): FieldChange<T> {
  checkFieldArguments('moveField()', [old, current], options);
  checkDifferent('moveField()', 'path', old, current);
  const [was, is] = [placeOf(old), placeOf(current)];
  return fieldChange(
    {
      name: `moveField(${old}, ${current})`,
      oldFields: [was.path],
      newFields: [is.path],
      move: { old: was.path, current: is.path },
      up: (object, context) => {
        moveUp(object, was, is, context);
      },
      down: (object, context) => {
        moveDown(object, is, was, context);
      },
      oldSchema(object, context) {
        const field = fieldSchemaAt(object, is.path, context);
        return field
          ? withFieldAt(withoutFieldAt(object, is.path, context), was.path, field, context)
          : object;
      },
      ended: (names) => movedWording(names.old(old), names.current(current)),
    },
    options,
  );
}

function placeOf(dotted: string): Place {
  const path = dotted.split('.');
  if (isPath(dotted) && !path.includes('*'))
    return { path, parents: path.slice(0, -1), name: dotted.slice(dotted.lastIndexOf('.') + 1) };
  throw invalidChange(
    `moveField() got ${show(dotted)}. Pass a dotted path such as 'address.city', without *.`,
  );
}

function moveUp(object: Fields, from: Place, to: Place, context: UpContext): void {
  const value = take(object, from, deleteField);
  // As with a rename, an old client cannot set the field by its new name.
  if (!startsWith(from.path, to.path)) take(object, to, deleteField);
  dropParents(
    object,
    from.parents,
    deleteField,
    (parent, path) => isEmpty(parent) && !context.requires(object, path),
  );
  if (value !== undefined) {
    if (!put(object, to, value)) put(object, from, value);
  } else if (!context.isPatch) {
    makeRequiredParents(object, to.parents, context);
  }
}

function moveDown(object: Fields, from: Place, to: Place, context: DownContext): void {
  const value = take(object, from, context.remove);
  dropParents(object, from.parents, context.remove, (parent, path) => {
    const wasThere = context.hadField(object, path);
    return parent === null
      ? wasThere === false && !startsWith(to.path, path)
      : wasThere !== true && isEmpty(parent);
  });
  if (value !== undefined) put(object, to, value);
}

function objectAt(root: Fields, path: FieldPath): Fields | undefined {
  let object = root;
  for (const name of path) {
    const inner = fieldOf(object, name);
    if (!isFields(inner)) return undefined;
    object = inner;
  }
  return object;
}

function take(root: Fields, { parents, name }: Place, remove: Remove): unknown {
  const holder = objectAt(root, parents);
  const value = holder && fieldOf(holder, name);
  if (holder && value !== undefined) remove(holder, name);
  return value;
}

/** Makes the parents. False if a value of another type is in the way, which validation will refuse. */
function put(root: Fields, { parents, name }: Place, value: unknown): boolean {
  let holder = root;
  for (const parent of parents) {
    const inner = fieldOf(holder, parent) ?? {};
    if (!isFields(inner)) return false;
    setOwn(holder, parent, inner);
    holder = inner;
  }
  setOwn(holder, name, value);
  return true;
}

function isEmpty(value: unknown): boolean {
  if (!isFields(value)) return false;
  for (const name in value) if (value[name] !== undefined) return false;
  return true;
}

/** From the innermost parent outwards. */
function dropParents(
  root: Fields,
  parents: FieldPath,
  remove: Remove,
  isSpent: (parent: unknown, path: FieldPath) => boolean,
): void {
  const name = parents.at(-1);
  if (name === undefined) return;
  const outer = parents.slice(0, -1);
  const holder = objectAt(root, outer);
  if (holder && isSpent(fieldOf(holder, name), parents)) remove(holder, name);
  dropParents(root, outer, remove, isSpent);
}

function makeRequiredParents(root: Fields, parents: FieldPath, context: UpContext): void {
  for (const [depth, name] of parents.entries()) {
    const holder = objectAt(root, parents.slice(0, depth));
    if (
      holder &&
      fieldOf(holder, name) === undefined &&
      context.requires(root, parents.slice(0, depth + 1))
    )
      setOwn(holder, name, {});
  }
}

interface FieldSchema {
  readonly schema: JsonSchema;
  readonly isRequired: boolean;
}

/** The field is required only if each parent on the way is sure to be there. */
function fieldSchemaAt(
  object: JsonSchema,
  [name = '', ...rest]: FieldPath,
  context: SchemaContext,
): FieldSchema | undefined {
  const schema = propertyOf(object, name);
  if (!schema) return undefined;
  if (rest.length === 0) return { schema, isRequired: isRequired(object, name) };
  const inner = context
    .objectsOf(schema)
    .map((parent) => fieldSchemaAt(parent, rest, context))
    .find(Boolean);
  const isSure =
    isRequired(object, name) && (context.side === 'request' || !isNullable(schema, context));
  return inner && { schema: inner.schema, isRequired: inner.isRequired && isSure };
}

function withoutFieldAt(
  object: JsonSchema,
  [name = '', ...rest]: FieldPath,
  context: SchemaContext,
): JsonSchema {
  const schema = propertyOf(object, name);
  if (rest.length === 0 || !schema) return withoutProperty(object, name);
  const parent = context.editObjects(schema, (inner) => withoutFieldAt(inner, rest, context));
  const left = context.objectsOf(parent);
  if (left.every(hasNoFields)) return withoutProperty(object, name);
  // An empty parent is made for a request, and is dropped from a reply unless it is known to belong there.
  const mayBeMissing =
    (context.side === 'request' ? !context.isPatch : !context.isBySchema) &&
    left.every(({ required = [] }) => required.length === 0);
  return withProperty(object, name, parent, isRequired(object, name) && !mayBeMissing);
}

function hasNoFields({ properties = {}, additionalProperties = false }: JsonSchema): boolean {
  const isMap =
    typeof additionalProperties === 'object' && Object.keys(additionalProperties).length > 0;
  return Object.keys(properties).length === 0 && !isMap;
}

function withFieldAt(
  object: JsonSchema,
  [name = '', ...rest]: FieldPath,
  field: FieldSchema,
  context: SchemaContext,
): JsonSchema {
  if (rest.length === 0) return withProperty(object, name, field.schema, field.isRequired);
  const withField = (parent: JsonSchema): JsonSchema => withFieldAt(parent, rest, field, context);
  const existing = propertyOf(object, name);
  const parent = existing
    ? context.editObjects(existing, withField)
    : withField({ type: 'object' });
  return withProperty(object, name, parent, field.isRequired || isRequired(object, name));
}
