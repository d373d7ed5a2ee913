import { setOwn } from './values';

// Deeper than this may be a cycle, which JSON.stringify reports well.
const MAX_FAST_DEPTH = 64;

/** Reads the text of a part that is not plain data. */
type Parse = (text: string) => unknown;

/**
 * The same as `JSON.parse(JSON.stringify(value))`. Plain data is copied directly, which is
 * several times faster, and every reply to an old client pays for one copy.
 */
export function copyAsJson(value: unknown, parse: Parse = JSON.parse, depth = 0): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null;
  if (
    typeof value !== 'object' ||
    (value as { toJSON?: unknown }).toJSON ||
    depth > MAX_FAST_DEPTH
  ) {
    return copyThroughText(value, undefined, parse);
  }
  if (Array.isArray(value)) {
    const items = [];
    for (const item of value) items.push(copyAsJson(item, parse, depth + 1) ?? null);
    return items;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype)
    return copyThroughText(value, undefined, parse);

  const copy = {};
  for (const key of Object.keys(value)) {
    const item = copyAsJson((value as Record<string, unknown>)[key], parse, depth + 1);
    if (item !== undefined) setOwn(copy, key, item);
  }
  return copy;
}

export type Replacer = (this: unknown, key: string, value: unknown) => unknown;

export function copyThroughText(
  value: unknown,
  replacer?: Replacer,
  parse: Parse = JSON.parse,
): unknown {
  const text = JSON.stringify(value, replacer) as string | undefined;
  return text === undefined ? undefined : parse(text);
}
