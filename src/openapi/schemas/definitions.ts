import { isDeepStrictEqual } from 'node:util';
import type { JsonSchema } from '../../support/openapi-types';
import { omit } from '../../support/values';
import { mapSubschemas } from './subschemas';

const PREFIX = '#/components/schemas/';

/** Named schemas, which others point to with `$ref`. */
export class Definitions {
  readonly #byRef = new Map<string, JsonSchema>();
  readonly #refsByName = new Map<string, string[]>();

  /**
   * Adds a schema, and gives its reference. `build` gets that reference first, for recursion. Two
   * schemas with one name stay apart, unless they are equal.
   */
  define(wanted: string, build: (self: () => JsonSchema) => JsonSchema): JsonSchema {
    const name = wanted.replace(/[^\w.-]/g, '_') || 'Schema';
    const namesakes = this.#refsByName.get(name) ?? [];
    this.#refsByName.set(name, namesakes);

    let $ref: string | undefined;
    const reserve = (): string => {
      for (let number = namesakes.length + 1; $ref === undefined; number++) {
        const candidate = PREFIX + name + (number === 1 ? '' : `_${String(number)}`);
        if (this.#byRef.has(candidate)) continue;
        $ref = candidate;
        this.#byRef.set($ref, {});
        namesakes.push($ref);
      }
      return $ref;
    };
    const schema = build(() => ({ $ref: reserve() }));
    $ref ??= namesakes.slice(-8).find((ref) => isDeepStrictEqual(this.#byRef.get(ref), schema));
    this.#byRef.set(reserve(), schema);
    return { $ref };
  }

  /** The schema itself, in place of a reference to it. */
  resolve(schema: JsonSchema, seen: readonly string[] = []): JsonSchema {
    const { $ref } = schema;
    if ($ref === undefined) return schema;
    const target = seen.includes($ref)
      ? {}
      : this.resolve(this.#byRef.get($ref) ?? {}, [...seen, $ref]);
    return { ...target, ...omit(schema, ['$ref']) };
  }

  /** A deep copy with no reference in it, except where it is recursive. */
  inline(schema: JsonSchema, enclosing: readonly string[] = []): JsonSchema {
    const { $ref } = schema;
    if ($ref !== undefined && enclosing.includes($ref)) return { ...schema };
    const inner = $ref === undefined ? enclosing : [...enclosing, $ref];
    return mapSubschemas(this.resolve(schema), (subschema) => this.inline(subschema, inner));
  }

  /** By name, the definitions that `value` refers to, directly or not. */
  usedBy(value: unknown): Record<string, JsonSchema> {
    const used = new Map<string, JsonSchema>();
    const visit = (node: unknown): void => {
      if (typeof node !== 'object' || node === null) return;
      const { $ref = '' } = node as JsonSchema;
      const schema = this.#byRef.get($ref);
      if (schema && !used.has($ref)) visit(used.set($ref, schema).get($ref));
      Object.values(node).forEach(visit);
    };
    visit(value);
    return Object.fromEntries(
      [...used].map(([$ref, schema]) => [$ref.slice(PREFIX.length), schema]),
    );
  }
}
