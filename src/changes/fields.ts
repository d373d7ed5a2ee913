import { setOwn } from '../support/properties';
import { isList, isRecord } from '../support/values';

// Only own properties count here, so that `__proto__` and `constructor` are data like any other.

/** An object of a body or a query, by the names of its fields. */
export type Fields = Record<string, unknown>;

export type FieldPath = readonly string[];

export type Remove = (object: Fields, name: string) => unknown;

export const deleteField: Remove = Reflect.deleteProperty;

/** An object that has fields. The bytes of a raw body have none. */
export function isFields(value: unknown): value is Fields {
  return isRecord(value) && !ArrayBuffer.isView(value);
}

export function fieldOf(object: object, name: string): unknown {
  const value = (object as Fields)[name];
  return value !== undefined && Object.hasOwn(object, name) ? value : undefined;
}

/** `path` names each index of a list too. */
export function valueAt(root: unknown, path: FieldPath): unknown {
  return path.reduce(
    (value, name) => (isFields(value) || isList(value) ? fieldOf(value, name) : undefined),
    root,
  );
}

/** Gives a field a value. `undefined` leaves it out. */
export function putField(object: Fields, name: string, value: unknown, remove = deleteField): void {
  if (value === undefined) remove(object, name);
  else setOwn(object, name, value);
}

/** Puts `to` in the place of `from`, in a list too. */
export function withValue(value: unknown, from: unknown, to: unknown): unknown {
  if (isList(value)) return value.map((item) => withValue(item, from, to));
  return value === from ? to : value;
}

export function startsWith(path: FieldPath, start: FieldPath): boolean {
  return start.every((name, depth) => name === path[depth]);
}

export function isSamePath(a: FieldPath, b: FieldPath): boolean {
  return a.length === b.length && startsWith(a, b);
}

export function isIndex(step: string): boolean {
  return /^\d+$/.test(step);
}

/** Where each object of a body stands. */
export function pathsOfObjects(body: unknown): Map<unknown, FieldPath> {
  const paths = new Map<unknown, FieldPath>([[body, []]]);
  for (const [value, path] of paths) {
    if (!isFields(value) && !isList(value)) continue;
    for (const [name, inner] of Object.entries(value)) {
      if (typeof inner === 'object' && !paths.has(inner)) paths.set(inner, [...path, name]);
    }
  }
  return paths;
}
