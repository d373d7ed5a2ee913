import type { JsonSchema } from '../support/openapi-types';
import { loadPeer } from '../support/peers';
import { shadow } from '../support/properties';
import { cached, isRecord } from '../support/values';
import type { StandardSchema } from '../validation/schema';
import type { Definer, Definition, Report } from './definition';
import { Conversion, JsonDocument } from './json-reader';
import { convert, convertersOf } from './standard-reader';
import { identityOf } from './valibot-identity';

/** What `@valibot/to-json-schema` tells of each schema that it has converted. */
interface Converted {
  readonly valibotSchema: { readonly entries?: object; readonly default?: unknown };
  readonly jsonSchema: JsonSchema;
  /** The keys in `$defs` of what `lazy()` leads to. It converts no schema that is in here. */
  readonly referenceMap: Map<object, string>;
}

interface Internals {
  readonly type?: string;
  readonly entries?: Readonly<Record<string, Internals>>;
  readonly wrapped?: Internals;
  readonly getter?: (input: unknown) => Internals;
  readonly [key: string]: unknown;
}

const INNER_SCHEMAS = ['wrapped', 'pipe', 'options', 'item', 'items', 'rest', 'value'];

export function isValibotSchema(schema: StandardSchema): boolean {
  return schema['~standard'].vendor === 'valibot';
}

/** Reads Valibot schemas. What `lazy()` leads to is converted once, however many routes reach it. */
export class ValibotReader {
  readonly #definer: Definer;
  readonly #lazyTargets = new Map<object, Definition>();

  constructor(definer: Definer) {
    this.#definer = definer;
  }

  read(source: StandardSchema, report: Report): JsonSchema {
    const conversion = new Conversion();
    let keys = new Map<object, string>();
    const overrideSchema = ({ valibotSchema, jsonSchema, referenceMap }: Converted): undefined => {
      if (referenceMap !== keys) this.#offerKnown((keys = referenceMap), conversion);
      // A wrapper is converted into the same object, after the schema that it wraps.
      if (valibotSchema.entries ?? jsonSchema.allOf)
        cached(conversion.sources, jsonSchema, () => identityOf(valibotSchema));
      if (typeof valibotSchema.default === 'function') delete jsonSchema.default;
    };
    const { readsValibot, direction } = this.#definer;
    const toJson = (schema: StandardSchema): JsonSchema =>
      convert(schema, direction, { overrideSchema }, report);
    const root = readsValibot
      ? unwrapping(this.#strictWrappersIn(source), () => toJson(withConverters(source)))
      : toJson(source);

    const document = new JsonDocument(root, this.#definer, { conversion });
    for (const [target, key] of keys) {
      const definition = this.#lazyTargets.get(target) ?? document.follow(`#/$defs/${key}`);
      if (definition) this.#lazyTargets.set(target, definition);
    }
    return document.read(root, report);
  }

  /** The results of `nonOptional()`, `nonNullable()` and `nonNullish()`, which `required()` makes too. */
  #strictWrappersIn(root: StandardSchema): Internals[] {
    const getters = new Map<unknown, Internals>();
    const all = new Set([root as object as Internals]);
    for (const schema of all) {
      const { getter, entries = {} } = schema;
      const target = getter && cached(getters, getter, () => getter(undefined));
      const inner = [...INNER_SCHEMAS.flatMap((key) => schema[key]), ...Object.values(entries)];
      for (const each of inner) if (isRecord(each)) all.add(each);
      if (target && !this.#lazyTargets.has(target)) all.add(target);
    }
    return [...all].filter(({ type = '', pipe }) => type.startsWith('non_') && !pipe);
  }

  #offerKnown(keys: Map<object, string>, conversion: Conversion): void {
    for (const [target, definition] of this.#lazyTargets) {
      if (keys.has(target)) continue;
      const key = `known${String(definition.id)}`;
      keys.set(target, key);
      conversion.links.set(`#/$defs/${key}`, definition);
    }
  }
}

/** The converter leaves these wrappers open, which would hide what they hold. It does follow a pipe. */
function unwrapping(wrappers: readonly Internals[], work: () => JsonSchema): JsonSchema {
  const restorers = wrappers.map((wrapper) => {
    const { type, wrapped } = wrapper;
    const dropsNull = type !== 'non_optional' && /^null(?:able|ish)$/.test(wrapped?.type ?? '');
    return shadow(wrapper, { pipe: [dropsNull ? wrapped?.wrapped : wrapped] });
  });
  try {
    return work();
  } finally {
    for (const restore of restorers) restore();
  }
}

/** Valibot's conversion to JSON Schema is a package of its own. */
function withConverters(schema: StandardSchema): StandardSchema {
  if (convertersOf(schema)) return schema;
  const peer = loadPeer('@valibot/to-json-schema', 'changesTo() with a Valibot schema');
  return (
    peer as { toStandardJsonSchema(schema: StandardSchema): StandardSchema }
  ).toStandardJsonSchema(schema);
}
