import { mapSubschemas } from '../schemas/subschemas';
import type { JsonSchema } from '../support/openapi-types';
import { setOwn } from '../support/properties';
import { compareText, isList, isRecord } from '../support/values';
import { definitionName } from './compare/nodes';
import type { Format } from './lock/format';

const PROSE =
  /^(?:x-.*|title|description|examples?|deprecated|externalDocs|discriminator|xml|\$comment)$/;
// Format 1 held no default, and wrote `readOnly` for Zod's `.readonly()` in a request too.
const NOT_IN_FORMAT_1 = ['default', 'readOnly'];
const SETS = ['required', 'enum', 'type'];

export const REFERENCE_PREFIX = '#/schemas/';

export interface PlainOptions {
  readonly format: Format;
  /** The name that a referenced schema gets. By default it keeps its own. */
  readonly rename?: (name: string) => string;
  /** Is told about each copy, to carry over what is known about its original. */
  readonly onCopy?: (copy: JsonSchema, original: JsonSchema) => void;
}

/** A schema as a contract holds it: sorted, and without prose, so that neither counts as a change. */
export function plainSchema(schema: JsonSchema, options: PlainOptions): JsonSchema {
  const kept: JsonSchema = {};
  for (const keyword of Object.keys(schema).sort()) {
    const value = schema[keyword];
    const isIdle =
      (options.format === 1 && NOT_IN_FORMAT_1.includes(keyword)) ||
      (keyword === 'required' && isList(value) && value.length === 0);
    if (isIdle || PROSE.test(keyword)) continue;
    // Sorted first, so that references are met in an order that no declaration changes.
    setOwn(kept, keyword, keyword === 'properties' && isRecord(value) ? sortKeys(value) : value);
  }
  const subschemas = new Set<unknown>();
  const copy = mapSubschemas(kept, (subschema) => {
    const plain = plainSchema(subschema, options);
    subschemas.add(plain);
    return plain;
  });
  for (const keyword of Object.keys(copy)) {
    const value = sortedDeep(copy[keyword], subschemas);
    setOwn(copy, keyword, SETS.includes(keyword) && isList(value) ? value.toSorted(byJson) : value);
  }
  if (copy.$ref !== undefined) {
    const name = definitionName(copy.$ref);
    copy.$ref = REFERENCE_PREFIX + (options.rename?.(name) ?? name);
  }
  options.onCopy?.(copy, schema);
  return copy;
}

/** A JSON copy with its keys in order. The parts in `done` are taken as they are. */
export function sortedDeep(value: unknown, done?: ReadonlySet<unknown>): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null;
  if (typeof value !== 'object' || done?.has(value)) return value;
  if (isList(value)) return value.map((item) => sortedDeep(item, done));
  if (!isRecord(value)) return value;
  if (typeof value.toJSON === 'function') return sortedDeep(JSON.parse(JSON.stringify(value)));
  const copy = {};
  for (const key of Object.keys(value).sort())
    if (value[key] !== undefined) setOwn(copy, key, sortedDeep(value[key], done));
  return copy;
}

function sortKeys<T>(object: Readonly<Record<string, T>>): Record<string, T> {
  return Object.fromEntries(Object.entries(object).sort(([a], [b]) => compareText(a, b)));
}

export function byJson(a: unknown, b: unknown): number {
  return compareText(JSON.stringify(a), JSON.stringify(b));
}
