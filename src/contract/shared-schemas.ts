import type { VersionDescription } from '../openapi/version-description';
import type { JsonSchema } from '../support/openapi-types';
import { cached } from '../support/values';
import { leadsOn } from './compare/nodes';
import type { Format } from './lock/format';
import { type PlainOptions, plainSchema } from './plain-schema';

/** Collects the definitions that one version's contract refers to. */
export class SharedSchemas {
  readonly #described: VersionDescription;
  readonly #options: PlainOptions;
  readonly #names = new Map<string, string>();
  readonly #counts = new Map<string, number>();

  /** `origins` is told the name of the original of each copy that a change has edited. */
  constructor(described: VersionDescription, format: Format, origins: WeakMap<JsonSchema, string>) {
    this.#described = described;
    this.#options = {
      format,
      rename: (name) => cached(this.#names, name, () => this.#nextName(name)),
      onCopy: (copy, original) => {
        const origin = described.copiedFrom.get(original);
        if (origin !== undefined) origins.set(copy, origin);
      },
    };
  }

  readonly plain = (schema: JsonSchema): JsonSchema => plainSchema(schema, this.#options);

  /** All that the schemas given to `plain()` refer to, directly or not. */
  finish(): Map<string, JsonSchema> {
    const schemas = new Map<string, JsonSchema>();
    // Reading one may add others, which this loop then meets.
    for (const [described, name] of this.#names)
      schemas.set(name, this.plain(this.#described.schemas[described] ?? {}));
    // A circle of references says nothing, and in a lock it would count as damage.
    for (const name of schemas.keys()) if (!leadsOn(name, schemas)) schemas.set(name, {});
    return schemas;
  }

  /** A document numbers namesakes in the order of the declarations, which must not show in a lock. */
  #nextName(name: string): string {
    const stem = name.replace(/(?:_\d+)+$/, '');
    const base = Object.hasOwn(this.#described.schemas, stem) ? stem : name;
    const count = (this.#counts.get(base) ?? 0) + 1;
    this.#counts.set(base, count);
    return count === 1 ? base : `${base}_${String(count)}`;
  }
}
