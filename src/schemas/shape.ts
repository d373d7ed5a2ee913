import { isConstructor } from '../support/classes';
import { cached, isList, isRecord } from '../support/values';
import type { ValidationOptions } from '../validation/options';
import { isStandardSchema } from '../validation/schema';
import {
  classLevel,
  type Field,
  jsonLevel,
  type Level,
  type Part,
  standardLevel,
} from './shape-levels';

/** Whether each field is required, by its name. */
type Fields = ReadonlyMap<string, boolean>;

export type RequestShapes = Readonly<Record<'body' | 'query', Shape | undefined>>;

/** One schema of a request's part. With a `name`, it describes just that field. */
export interface ShapeSource {
  readonly schema: unknown;
  readonly options: ValidationOptions;
  readonly field?: { readonly name: string; readonly isRequired: boolean } | undefined;
}

/**
 * Tells which fields a request's schemas declare, and which they require. It reads only what it is
 * asked about, and needs no converter to JSON Schema.
 */
export class Shape {
  readonly #sources: () => readonly ShapeSource[];
  #levels: WeakMap<object, Level> | undefined;
  #root: Level | undefined;

  constructor(sources: () => readonly ShapeSource[]) {
    this.#sources = sources;
  }

  /** Of the object at `path`. Undefined if nothing is known about it. */
  fieldsAt(path: readonly string[]): Fields | undefined {
    return this.#fieldsIn((this.#root ??= rootOf(this.#sources())), path, []);
  }

  #fieldsIn(
    level: Level,
    path: readonly string[],
    enclosing: readonly Level[],
  ): Fields | undefined {
    if (enclosing.includes(level)) return undefined;
    const ofEach = (parts: readonly Part[] = []): (Fields | undefined)[] =>
      parts.map((part) => this.#fieldsIn(this.#levelOf(part), path, [...enclosing, level]));
    const alternatives = merge(ofEach(level.anyOf), (one, other) => one && other);
    return merge(
      [this.#ownFieldsIn(level, path), alternatives, ...ofEach(level.allOf)],
      (one, other) => one || other,
    );
  }

  #ownFieldsIn(level: Level, path: readonly string[]): Fields | undefined {
    const { fields, values } = level;
    const [step, ...rest] = path;
    if (step === undefined)
      return fields && new Map([...fields].map(([name, { isRequired }]) => [name, isRequired]));
    const part = fields?.get(step) ?? values;
    if (part) return this.#fieldsIn(this.#levelOf(part), rest, []);
    // A class does not always say that it stands for a list.
    return /^\d+$/.test(step) ? this.#ownFieldsIn(level, rest) : undefined;
  }

  #levelOf(part: Part): Level {
    const { schema } = part;
    if (!isRecord(schema) && !isList(schema) && typeof schema !== 'function') return {};
    return cached((this.#levels ??= new WeakMap<object, Level>()), schema, () => {
      if (isStandardSchema(schema)) return standardLevel(schema, part);
      if (isConstructor(schema)) return classLevel(schema, part);
      if (isList(schema)) return { values: { ...part, schema: schema[0] } };
      return isRecord(schema) ? jsonLevel(schema, part) : {};
    });
  }
}

function rootOf(sources: readonly ShapeSource[]): Level {
  return {
    allOf: sources.filter(({ field }) => !field),
    fields: sources.some(({ field }) => field)
      ? new Map<string, Field>(
          sources.flatMap(({ field, ...part }) =>
            field ? [[field.name, { ...part, isRequired: field.isRequired }] as const] : [],
          ),
        )
      : undefined,
  };
}

/** `decide` settles a field that more than one of them declares. */
function merge(
  all: readonly (Fields | undefined)[],
  decide: (one: boolean, other: boolean) => boolean,
): Fields | undefined {
  const known = all.filter((fields) => fields !== undefined);
  if (known.length < 2) return known[0];
  const merged = new Map<string, boolean>();
  for (const [name, isRequired] of known.flatMap((fields) => [...fields]))
    merged.set(name, decide(merged.get(name) ?? isRequired, isRequired));
  return merged;
}
