import { show } from '../../errors/config-error';
import type { JsonSchema } from '../../support/openapi-types';
import { setOwn } from '../../support/properties';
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
  readonly name: string;
  /** Undefined for a field of the object itself. */
  readonly parent: Place | undefined;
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
  const [was, is] = [placeOf(pathOf(old)), placeOf(pathOf(current))];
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

function pathOf(dotted: string): FieldPath {
  const path = dotted.split('.');
  if (isPath(dotted) && !path.includes('*')) return path;
  throw invalidChange(
    `moveField() got ${show(dotted)}. Pass a dotted path such as 'address.city', without *.`,
  );
}

function placeOf(path: FieldPath): Place {
  const parent = path.length > 1 ? placeOf(path.slice(0, -1)) : undefined;
  return { path, name: path.at(-1) ?? '', parent };
}

function moveUp(object: Fields, from: Place, to: Place, context: UpContext): void {
  const value = take(object, from, deleteField);
  // As with a rename, an old client cannot set the field by its new name.
  if (!startsWith(from.path, to.path)) take(object, to, deleteField);
  for (let place = from.parent; place; place = place.parent) {
    if (isEmpty(valueIn(object, place)) && !context.requires(object, place.path))
      take(object, place, deleteField);
  }
  if (value !== undefined) {
    if (!put(object, to, value)) put(object, from, value);
  } else if (!context.isPatch && to.parent) {
    makeIfRequired(object, to.parent, context);
  }
}

function moveDown(object: Fields, from: Place, to: Place, context: DownContext): void {
  const value = take(object, from, context.remove);
  for (let place = from.parent; place; place = place.parent) {
    const parent = valueIn(object, place);
    // Without the old schema, an empty parent is taken to be a new one, and null to be an old one.
    const isGone =
      parent === null
        ? context.hadField(object, place.path) === false
        : isEmpty(parent) && context.hadField(object, place.path) !== true;
    if (isGone) take(object, place, context.remove);
  }
  if (value !== undefined) put(object, to, value);
  // What has wrapped the old field must not be taken for its value.
  else if (startsWith(from.path, to.path) && isFields(valueIn(object, to)))
    take(object, to, context.remove);
}

function holderOf(root: Fields, { parent }: Place): Fields | undefined {
  if (!parent) return root;
  const holder = valueIn(root, parent);
  return isFields(holder) ? holder : undefined;
}

function valueIn(root: Fields, place: Place): unknown {
  const holder = holderOf(root, place);
  return holder && fieldOf(holder, place.name);
}

function take(root: Fields, place: Place, remove: Remove): unknown {
  const holder = holderOf(root, place);
  const value = holder && fieldOf(holder, place.name);
  if (holder && value !== undefined) remove(holder, place.name);
  return value;
}

/** Makes the parents. False if a value of another type is in the way, which validation will refuse. */
function put(root: Fields, place: Place, value: unknown): boolean {
  const { parent, name } = place;
  if (parent && (valueIn(root, parent) ?? null) === null) put(root, parent, {});
  const holder = holderOf(root, place);
  if (holder) setOwn(holder, name, value);
  return holder !== undefined;
}

function isEmpty(value: unknown): boolean {
  if (!isFields(value)) return false;
  for (const name in value) if (value[name] !== undefined) return false;
  return true;
}

function makeIfRequired(root: Fields, place: Place, context: UpContext): void {
  if (place.parent) makeIfRequired(root, place.parent, context);
  const holder = holderOf(root, place);
  if (holder && fieldOf(holder, place.name) === undefined && context.requires(root, place.path))
    setOwn(holder, place.name, {});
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
