import { unescape } from 'node:querystring';
import type { JsonSchema } from '../support/openapi-types';
import { cached, isRecord, omit } from '../support/values';
import { isStandardSchema } from '../validation/schema';
import type { Definer, Definition, Report } from './definition';
import { mapSubschemas } from './subschemas';

const DOCUMENT_KEYWORDS = ['$schema', '$id', '$defs', 'definitions'];

/** The names that Zod and Valibot make up for a recursive schema. */
const MADE_UP_NAME = /^(?:__schema)?\d+$/;

/** What a library's conversion has told us beside its JSON Schema. */
export class Conversion {
  /** The definitions that some of its `$ref`s stand for. */
  readonly links = new Map<string, Definition>();
  /** The schema that made each object, where the library returns that very object. */
  readonly sources = new Map<JsonSchema, object>();
  readonly #marks = new Map<string, object>();

  /** Notes which schema made an object that is yet to be copied or merged. A property survives both. */
  mark({ properties }: JsonSchema, source: object): void {
    if (!properties) return;
    const key = `\0${String(this.#marks.size)}`;
    this.#marks.set(key, source);
    properties[key] = {};
  }

  sourcesOf(schema: JsonSchema): object[] {
    const source = this.sources.get(schema);
    if (source) return [source];
    return Object.keys(schema.properties ?? {}).flatMap((key) => this.#marks.get(key) ?? []);
  }

  unmarked(schema: JsonSchema): JsonSchema {
    const marks = Object.keys(schema.properties ?? {}).filter((key) => this.#marks.has(key));
    return marks.length > 0
      ? { ...schema, properties: omit(schema.properties ?? {}, marks) }
      : schema;
  }
}

/** Reads JSON Schemas into the graph. Those that share one `$defs` object share its definitions. */
export class JsonReader {
  readonly #definer: Definer;
  readonly #libraries = new WeakMap<object, JsonDocument | null>();

  constructor(definer: Definer) {
    this.#definer = definer;
  }

  read(root: JsonSchema, report: Report): JsonSchema {
    const keyword = isRecord(root.$defs) ? '$defs' : 'definitions';
    const named = root[keyword];
    const library = isRecord(named)
      ? cached(this.#libraries, named, () =>
          refersOnlyTo(named, `#/${keyword}/`, new Set())
            ? new JsonDocument({ [keyword]: named }, this.#definer)
            : null,
        )
      : null;
    return new JsonDocument(root, this.#definer, { library }).read(root, report);
  }
}

interface Surroundings {
  /** Holds the named schemas, if other documents may have the same. */
  readonly library?: JsonDocument | null;
  readonly conversion?: Conversion;
}

/** One JSON Schema with all that its `$ref`s point to. Each object schema becomes a definition. */
export class JsonDocument {
  readonly #root: JsonSchema;
  readonly #definer: Definer;
  readonly #surroundings: Surroundings;
  readonly #definitions = new Map<object, Definition>();
  readonly #byPointer = new Map<string, Definition | undefined>();
  readonly #enclosing = new Set<object>();
  #names: Map<unknown, string> | undefined;
  #byId: Map<string, JsonSchema> | undefined;

  constructor(root: JsonSchema, definer: Definer, surroundings: Surroundings = {}) {
    this.#root = root;
    this.#definer = definer;
    this.#surroundings = surroundings;
  }

  /** The keywords of `schema`, with its subschemas read. */
  readBody(schema: JsonSchema, report: Report): JsonSchema {
    const plain = this.#surroundings.conversion?.unmarked(schema) ?? schema;
    const body = mapSubschemas(
      DOCUMENT_KEYWORDS.some((keyword) => keyword in plain)
        ? omit(plain, DOCUMENT_KEYWORDS)
        : plain,
      (subschema) => this.read(subschema, report),
      (note) => this.#link(note, () => undefined),
    );
    return this.#link(body, report);
  }

  read(schema: JsonSchema, report: Report): JsonSchema {
    if (schema !== this.#root && isStandardSchema(schema))
      return this.#definer.describe(schema, report);
    const known = this.#definitionIfNamed(schema);
    if (known) return known.reference;
    if (schema.properties ?? schema.allOf) return this.#define(schema).reference;
    if (this.#enclosing.has(schema)) {
      report('A JSON Schema contains itself. Write its recursion with $ref.');
      return {};
    }
    this.#enclosing.add(schema);
    const body = this.readBody(schema, report);
    this.#enclosing.delete(schema);
    return body;
  }

  /** Puts the graph's reference in the place of the document's own. */
  #link(schema: JsonSchema, report: Report): JsonSchema {
    const { $ref } = schema;
    if (typeof $ref !== 'string') return schema;
    const target = cached(this.#byPointer, $ref, () => this.follow($ref));
    if (target) return { ...schema, ...target.reference };
    report(`The $ref ${$ref} does not point into its own schema.`);
    return omit(schema, ['$ref']);
  }

  /** What a `$ref` of this document points to. */
  follow(pointer: string): Definition | undefined {
    const linked = this.#surroundings.conversion?.links.get(pointer);
    if (linked) return linked;
    let target = targetOfPointer(this.#root, pointer);
    if (!this.#definer.ignoresIds) target ??= (this.#byId ??= schemasById(this.#root)).get(pointer);
    if (!isRecord(target)) return undefined;
    return this.#definitionIfNamed(target) ?? this.#define(target);
  }

  /** An entry of `$defs` is the same schema where the app has put that object inline. */
  #definitionIfNamed(schema: JsonSchema): Definition | undefined {
    const { library } = this.#surroundings;
    const inLibrary = library ? library.#definitionIfNamed(schema) : undefined;
    if (inLibrary) return inLibrary;
    this.#names ??= new Map(
      [this.#root.definitions, this.#root.$defs]
        .filter(
          (named) =>
            !library || (named !== library.#root.$defs && named !== library.#root.definitions),
        )
        .flatMap((named) =>
          Object.entries(named ?? {}).map(([name, each]) => [each, name] as const),
        ),
    );
    const name = this.#names.get(schema);
    return name === undefined ? undefined : this.#define(schema, name);
  }

  #define(schema: JsonSchema, name?: string): Definition {
    return cached(this.#definitions, schema, () => {
      const { conversion } = this.#surroundings;
      const marked = conversion?.sourcesOf(schema) ?? [];
      const isMadeUp = conversion && MADE_UP_NAME.test(name ?? '');
      return this.#definer.define(
        { name: isMadeUp ? undefined : name, sources: marked.length > 0 ? marked : [schema] },
        (report) => this.readBody(schema, report),
      );
    });
  }
}

function refersOnlyTo(value: unknown, prefix: string, seen: Set<unknown>): boolean {
  if (typeof value !== 'object' || value === null || seen.has(value)) return true;
  seen.add(value);
  const { $ref } = value as JsonSchema;
  if (typeof $ref === 'string' && $ref.startsWith('#') && !$ref.startsWith(prefix)) return false;
  return Object.values(value).every((item) => refersOnlyTo(item, prefix, seen));
}

/** The parts of a document, by the `$ref` that names their `$id` or `$anchor`. */
function schemasById(root: JsonSchema): Map<string, JsonSchema> {
  const byId = new Map<string, JsonSchema>();
  const all = new Set([root]);
  for (const schema of all) {
    const { $id, $anchor, $defs, definitions } = schema;
    if (typeof $id === 'string') byId.set($id, schema);
    if (typeof $anchor === 'string') byId.set(`#${$anchor}`, schema);
    const named = [$defs, definitions].filter(isRecord).flatMap((each) => Object.values(each));
    for (const each of named) if (isRecord(each)) all.add(each);
    mapSubschemas(schema, (each) => (all.add(each), each));
  }
  return byId;
}

/** What a `$ref` such as `#/$defs/customer` points to. */
export function targetOfPointer(root: JsonSchema, pointer: string): unknown {
  if (!/^#(?:\/|$)/.test(pointer)) return undefined;
  return pointer.split('/').slice(1).map(unescapeStep).reduce(child, root);
}

function child(parent: unknown, key: string): unknown {
  return typeof parent === 'object' && parent !== null && Object.hasOwn(parent, key)
    ? Reflect.get(parent, key)
    : undefined;
}

/** RFC 6901 §4 and §6 */
function unescapeStep(step: string): string {
  return unescape(step).replaceAll('~1', '/').replaceAll('~0', '~');
}
