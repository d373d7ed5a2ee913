import { setOwn } from './properties';
import { isList } from './values';

// Deeper than this may be a cycle, which JSON.stringify reports well.
const MAX_FAST_DEPTH = 64;

/** Reads the text of a part that is not plain data. */
type Parse = (text: string) => unknown;

interface Serializable {
  readonly toJSON?: unknown;
}

/**
 * The same as `JSON.parse(JSON.stringify(value))`, except that keys which are symbols stay. Plain
 * data is copied directly, which is several times faster, and every reply to an old client pays for
 * one copy.
 */
export function copyAsJson(value: unknown, parse: Parse = JSON.parse): unknown {
  return copyAt('', value, parse, 0);
}

function copyAt(key: string | number, value: unknown, parse: Parse, depth: number): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null;
  if (typeof value !== 'object' || (value as Serializable).toJSON || depth > MAX_FAST_DEPTH)
    return copyThroughText(key, value, parse);
  if (Array.isArray(value)) {
    const items = [];
    for (let at = 0; at < value.length; at++)
      items.push(copyAt(at, value[at], parse, depth + 1) ?? null);
    return items;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return copyThroughText(key, value, parse);

  // A spread copies all fields at once, and most of them are text or numbers that may stay.
  const copy: Record<string, unknown> = { ...value };
  let hasUndefined = false;
  for (const name in copy) {
    const field = copy[name];
    if (typeof field === 'string' || typeof field === 'boolean' || !isOwn(copy, name)) continue;
    const item = (copy[name] = copyAt(name, field, parse, depth + 1));
    hasUndefined ||= item === undefined;
  }
  return hasUndefined ? withoutUndefined(copy) : copy;
}

/** A new object, since `delete` would make this one slow to serialize. */
export function withoutUndefined(object: Record<string, unknown>): Record<string, unknown> {
  const copy = {};
  for (const key in object) {
    const field = object[key];
    if (field !== undefined && isOwn(object, key)) setOwn(copy, key, field);
  }
  return copy;
}

/** Inside `for…in`, V8 makes this spelling free, but not `Object.hasOwn`. */
function isOwn(object: object, key: string): boolean {
  return Object.prototype.hasOwnProperty.call(object, key);
}

export type Replacer = (this: unknown, key: string, value: unknown) => unknown;

function copyThroughText(key: string | number, value: unknown, parse: Parse): unknown {
  const toJSON = (value as Serializable | undefined)?.toJSON;
  let whole = value;
  if (typeof toJSON === 'function') {
    // On its own, JSON.stringify would not tell `toJSON` the key.
    const result: unknown = toJSON.call(value, String(key));
    if (typeof result === 'string') return result;
    whole = { toJSON: () => result };
  }
  const text = JSON.stringify(whole) as string | undefined;
  return text === undefined ? undefined : parse(text);
}

/** Whether a value is a list or a plain object, as parsers make them. */
export function isStructured(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return isList(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Copies lists and plain objects. Anything else, such as a Buffer or a Date, is one value. */
export function copyData<T>(value: T): T {
  if (isList(value)) return value.map(copyData) as T;
  if (!isStructured(value)) return value;
  const copy = Object.create(Object.getPrototypeOf(value) as object | null) as object;
  for (const key of Object.keys(value)) setOwn(copy, key, copyData(value[key]));
  return copy as T;
}
