import { cached } from '../support/values';

/** A Valibot object or intersection. */
interface Composite {
  readonly type?: string;
  readonly entries?: object;
  readonly options?: object;
  /** The function that has made it. */
  readonly reference?: (parts: object) => Composite;
  readonly '~run'?: unknown;
}

/** A schema and its copies. */
interface Family {
  readonly identity: object;
  original?: object;
}

/** By the parts, and then by the type. */
const families = new WeakMap<object, Map<unknown, Family>>();

/**
 * One object for a schema and for what `fallback()`, `message()` and `config()` make of it. These
 * copy the schema and keep no link to it, so they are known by having the very same parts.
 */
export function identityOf(schema: Composite): object {
  const parts = schema.entries ?? schema.options;
  if (!parts) return schema;
  const byType = cached(families, parts, () => new Map());
  const family = cached(byType, schema.type, () => ({ identity: schema }));
  if (isCopy(schema, parts)) return family.identity;
  // A second `object()` of the same entries is a schema of its own.
  family.original ??= schema;
  return family.original === schema ? family.identity : schema;
}

/** A copy runs other code than a new schema of its type does. */
function isCopy(schema: Composite, parts: object): boolean {
  return String(schema['~run']) !== String((schema.reference?.(parts) ?? schema)['~run']);
}
