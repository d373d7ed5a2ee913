import { isDeepStrictEqual } from 'node:util';
import type { JsonSchema } from '../support/openapi-types';
import { defineOwn, setOwn } from '../support/properties';
import { isList, isRecord, omit, unique } from '../support/values';
import { COMPONENT_PREFIX, componentNameOf } from './components';
import type { Definition, Form } from './definition';
import type { SchemaView } from './view';

/** Says which definition a schema is, in a way that survives any copy that a hook makes. */
const MARK = 'x-lapiv-schema';

/**
 * Private copies of schemas for an `openapi` hook, with no `$ref` except in a cycle. A reference is
 * only filled in when the hook reads it, and what the hook leaves unchanged is a reference again.
 */
export class Draft {
  readonly #view: SchemaView;
  /** The reference that a copy, or a getter that has not run yet, stands for. */
  readonly #origins = new WeakMap<object, JsonSchema>();
  /** What the hook has seen in cycles. */
  readonly #shown = new Map<string, Definition>();

  constructor(view: SchemaView) {
    this.#view = view;
  }

  /** A deep copy of any data that holds schemas. */
  open(value: unknown, enclosing: readonly Definition[] = []): unknown {
    if (!isList(value) && !isRecord(value)) return value;
    if ('toJSON' in value) return JSON.parse(JSON.stringify(value));
    const copy = isList(value) ? [] : {};
    for (const [key, item] of Object.entries(value)) {
      if (isRecord(item) && this.#view.graph.targetOf(item))
        this.#defer(copy, key, item, enclosing);
      else if (item !== undefined) setOwn(copy, key, this.open(item, enclosing));
    }
    return copy;
  }

  /** What `open` gave, as the hook has left it, without the getters. */
  close(value: unknown, form: Form = 'output'): unknown {
    if (!isList(value) && !isRecord(value)) return value;
    if ('toJSON' in value) return JSON.parse(JSON.stringify(value));
    const copy: JsonSchema = isList(value) ? ([] as never) : {};
    for (const key of Object.keys(value)) {
      // eslint-disable-next-line @typescript-eslint/unbound-method -- only a key
      const getter = Object.getOwnPropertyDescriptor(value, key)?.get;
      const item =
        (getter && this.#origins.get(getter)) ??
        this.close(Reflect.get(value, key), key === 'requestBody' ? 'input' : form);
      if (item !== undefined) setOwn(copy, key, item);
    }
    const mark = copy[MARK];
    const origin = this.#origins.get(value) ?? (typeof mark === 'string' && { $ref: mark });
    if (origin) return this.#reference(origin, omit(copy, [MARK]));
    const shown = this.#shown.get(copy.$ref ?? '');
    return shown ? { ...copy, ...shown.reference } : this.#view.graph.linkByName(copy, form);
  }

  #defer(
    holder: object,
    key: string,
    reference: JsonSchema,
    enclosing: readonly Definition[],
  ): void {
    const set = (value: unknown): void => {
      defineOwn(holder, key, value);
    };
    const get = (): unknown => {
      const filled = this.#fill(reference, enclosing);
      set(filled);
      return filled;
    };
    this.#origins.set(get, reference);
    Object.defineProperty(holder, key, { get, set, enumerable: true, configurable: true });
  }

  #fill(reference: JsonSchema, enclosing: readonly Definition[]): unknown {
    const chain = this.#view.chainOf(reference);
    const repeated = chain.find((definition) => enclosing.includes(definition));
    if (repeated) {
      const siblings = this.open(omit(reference, ['$ref']), enclosing) as JsonSchema;
      return { $ref: this.#show(repeated), ...siblings };
    }
    const copy = this.open(this.#view.resolve(reference), [...enclosing, ...chain]) as JsonSchema;
    if (chain.some(this.#view.graph.isChanged)) copy[MARK] = reference.$ref;
    this.#origins.set(copy, reference);
    return copy;
  }

  #show(definition: Definition): string {
    const wanted = COMPONENT_PREFIX + componentNameOf(definition.name ?? '');
    let $ref = wanted;
    for (let count = 2; (this.#shown.get($ref) ?? definition) !== definition; count++)
      $ref = `${wanted}_${String(count)}`;
    this.#shown.set($ref, definition);
    return $ref;
  }

  #reference(origin: JsonSchema, body: JsonSchema): JsonSchema {
    const chain = this.#view.chainOf(origin);
    if (!chain[0]) return body;
    if (isDeepStrictEqual(body, this.#view.resolve(origin))) return origin;
    const sources = unique(chain.flatMap((definition) => definition.sources));
    return this.#view.copy(chain[0], body, { sources }).reference;
  }
}
