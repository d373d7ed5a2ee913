import { isDeepStrictEqual } from 'node:util';
import type { Conditionals } from '../schemas/edit-objects';
import type { JsonSchema } from '../support/openapi-types';
import { omit, toList, unique } from '../support/values';
import { fieldOf, withValue } from './fields';
import type { ObjectEdit, SchemaContext } from './object-edit';

// Schemas are shared between routes and versions, so each of these returns a copy.

const UNIONS = ['anyOf', 'oneOf'] as const;

export function propertyOf(object: JsonSchema, name: string): JsonSchema | undefined {
  return fieldOf(object.properties ?? {}, name) as JsonSchema | undefined;
}

export function isRequired(object: JsonSchema, name: string): boolean {
  return object.required?.includes(name) ?? false;
}

export function hasProperty(object: JsonSchema, name: string): boolean {
  return propertyOf(object, name) !== undefined || isRequired(object, name);
}

export function withoutProperty(object: JsonSchema, name: string): JsonSchema {
  if (!hasProperty(object, name)) return object;
  return {
    ...withRequired(object, name, false),
    ...(object.properties && { properties: omit(object.properties, [name]) }),
  };
}

/** A property that is there already keeps its place. */
export function withProperty(
  object: JsonSchema,
  name: string,
  schema: JsonSchema,
  required = isRequired(object, name),
): JsonSchema {
  if (propertyOf(object, name) === schema) return withRequired(object, name, required);
  const properties = { ...object.properties, [name]: schema };
  return { ...withRequired(object, name, required), properties };
}

function withRequired(object: JsonSchema, name: string, required: boolean): JsonSchema {
  if (isRequired(object, name) === required) return object;
  const others = object.required?.filter((each) => each !== name) ?? [];
  return { ...object, required: required ? [...others, name] : others };
}

/** How `if` and its like follow an edit. They are left alone by one that names no field of theirs. */
export function conditionalsOf(edit: ObjectEdit, context: SchemaContext): Conditionals | undefined {
  if (edit.newFields.length === 0) return undefined;
  // What only some objects require does not make the change unworkable for all.
  const lenient = { ...context, unworkable: () => undefined };
  return { edit: (object) => edit.oldSchema(object, lenient), keepsTests: edit.respells === true };
}

/** Whether the schema names `null` as one of its values. */
export function isNullable(schema: JsonSchema, context: SchemaContext): boolean {
  const members = new Set([context.resolve(schema)]);
  for (const member of members) {
    if (toList(member.type).includes('null') || member.nullable === true) return true;
    if (member.const === null || member.enum?.includes(null)) return true;
    for (const union of UNIONS)
      member[union]?.forEach((each) => members.add(context.resolve(each)));
  }
  return false;
}

/**
 * Replaces a value that a field's schema names, also as the item of a list. Without `to`, the value
 * is taken out of the choices.
 */
export function withValueReplaced(
  schema: JsonSchema,
  replacement: { readonly from: unknown; readonly to?: unknown },
  context: SchemaContext,
  enclosing: readonly JsonSchema[] = [],
): JsonSchema {
  const { from, to } = replacement;
  const original = context.resolve(schema);
  if (
    typeof original !== 'object' ||
    (schema.$ref && enclosing.some(({ $ref }) => $ref === schema.$ref))
  )
    return schema;
  const inner = (each: JsonSchema): JsonSchema =>
    withValueReplaced(each, replacement, context, [...enclosing, schema]);
  const replaced = (value: unknown): unknown =>
    withValue(value, from, to === undefined ? from : to);

  const copy = { ...original };
  for (const keyword of ['const', 'default', 'example', 'examples']) {
    if (keyword in copy) copy[keyword] = replaced(copy[keyword]);
  }
  if (copy.enum) {
    const choices = unique(copy.enum.map(replaced)).filter((value) => value !== from);
    if (choices.length > 0) copy.enum = choices;
  }

  if (names(original, from) && to !== undefined && copy.type && typeOf(to) !== typeOf(from))
    copy.type = typesOf(copy.enum ?? [to]);
  if (copy.items) copy.items = inner(copy.items);
  if (copy.allOf) copy.allOf = copy.allOf.map(inner);
  for (const union of UNIONS) {
    const members = copy[union];
    if (!members) continue;
    const isSpare = to === undefined || members.some((each) => names(each, to));
    const kept = members.filter((each) => !(isSpare && each.const === from));
    if (kept.length > 0) copy[union] = kept.map(inner);
  }
  return isDeepStrictEqual(copy, original) ? schema : copy;
}

function names(schema: JsonSchema, value: unknown): boolean {
  return schema.const === value || (schema.enum?.includes(value) ?? false);
}

function typeOf(value: unknown): string {
  return value === null ? 'null' : typeof value;
}

function typesOf(values: readonly unknown[]): string | string[] {
  const [first = 'null', ...others] = unique(values.map(typeOf));
  return others.length > 0 ? [first, ...others] : first;
}
