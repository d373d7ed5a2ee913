import type { JsonSchema } from '../support/openapi-types';
import { cached, groupBy, unique } from '../support/values';
import type { Definition } from './definition';
import { groupEquals, type Equals } from './equal-definitions';
import { mapSubschemas, refers, withSiblings } from './subschemas';
import { ancestorsOf, parentsIn, type SchemaView } from './view';

export const COMPONENT_PREFIX = '#/components/schemas/';

// Past these, counted in definitions, an unnamed schema becomes a component too. Schemas that use
// each other several times would otherwise grow exponentially.
const MAX_REPEATED_SIZE = 100;
const MAX_INLINE_DEPTH = 32;

/** Edits one level of a schema. The result refers only to definitions that the schema leads to. */
export type Correction = (schema: JsonSchema) => JsonSchema;

interface Written {
  readonly schema: JsonSchema;
  /** How many definitions stand inline in it. */
  readonly size: number;
}

export function componentNameOf(name: string): string {
  return name.replace(/[^\w.-]/g, '_') || 'Schema';
}

/** Writes a part of the graph as OpenAPI does: what has a name is a component, and the rest is inline. */
export class Components {
  /** For each edited copy that has been written, the name of its original. */
  readonly copiedFrom = new WeakMap<JsonSchema, string>();
  readonly #view: SchemaView;
  readonly #correct: Correction;
  readonly #groups: ReadonlyMap<Definition, Equals>;
  readonly #uses: ReadonlyMap<Equals | undefined, readonly unknown[]>;
  readonly #gaps = new Map<Definition, string[]>();
  /** The names that the app has given. No suffix may take one. */
  readonly #given: ReadonlySet<string>;
  readonly #names = new Map<Equals, string>();
  readonly #taken = new Set<string>();
  readonly #written = new Map<Equals, Written>();
  readonly #enclosing = new Set<Equals>();
  #size = 0;

  /** `roots` are all the schemas that will be written. `correct` sees each part just before that. */
  constructor(view: SchemaView, roots: readonly JsonSchema[], correct: Correction) {
    this.#correct = correct;
    const children = view.reach(roots);
    const groups = groupEquals(view, children);
    this.#view = view;
    this.#groups = groups;
    const references = [
      ...roots.flatMap((root) => view.graph.referencesIn(root)),
      ...unique(groups.values()).flatMap(([first]) => children.get(first) ?? []),
    ];
    this.#uses = groupBy(references, (definition) => groups.get(definition));
    this.#given = new Set(
      [...children.keys()].flatMap(({ name }) => name ?? []).map(componentNameOf),
    );

    const parents = parentsIn(children);
    const allGaps = [...children.keys()].flatMap((owner) =>
      view.gapsOf(owner).map((gap) => ({ owner, gap })),
    );
    for (const [gap, cases] of groupBy(allGaps, (each) => each.gap)) {
      for (const ancestor of ancestorsOf(
        cases.map(({ owner }) => owner),
        parents,
      ))
        cached(this.#gaps, ancestor, () => []).push(gap);
    }
  }

  /** What the definitions behind a root leave out. */
  gapsOf(root: JsonSchema): string[] {
    return this.#view.graph.referencesIn(root).flatMap((each) => this.#gaps.get(each) ?? []);
  }

  /** Corrects the levels of a schema that lie above its roots, which `write` never sees. */
  readonly correctOuter = (schema: JsonSchema): JsonSchema =>
    refers(schema) ? schema : mapSubschemas(this.#correct(schema), this.correctOuter);

  readonly write = (schema: JsonSchema): JsonSchema => {
    const own = mapSubschemas(this.#correct(schema), this.write, this.write);
    const target = this.#view.graph.targetOf(schema);
    const group = target && this.#groups.get(target);
    if (!group) return own;
    const written = withSiblings(this.#use(group), own);
    if (target.copyOf !== undefined) this.copiedFrom.set(written, target.copyOf);
    return written;
  };

  /** The components that the written roots refer to, directly or not. */
  finish(): Record<string, JsonSchema> {
    const schemas = new Map<string, JsonSchema>();
    // Writing one may add others, which this loop then meets.
    for (const [group, name] of this.#names) schemas.set(name, this.#writeBody(group).schema);
    return Object.fromEntries(schemas);
  }

  #use(group: Equals): JsonSchema {
    const mayBeInline =
      group[0].name === undefined &&
      !this.#names.has(group) &&
      !this.#enclosing.has(group) &&
      this.#enclosing.size < MAX_INLINE_DEPTH;
    if (mayBeInline) {
      const { schema, size } = this.#writeBody(group);
      const isTooLarge = size > MAX_REPEATED_SIZE && (this.#uses.get(group)?.length ?? 0) > 1;
      // It has got a name in the meantime if it contains itself.
      if (!isTooLarge && !this.#names.has(group)) {
        this.#size += size;
        return schema;
      }
    }
    return { $ref: COMPONENT_PREFIX + cached(this.#names, group, () => this.#newName(group[0])) };
  }

  #writeBody(group: Equals): Written {
    return cached(this.#written, group, () => {
      const outerSize = this.#size;
      this.#size = 1;
      this.#enclosing.add(group);
      const written = { schema: this.write(this.#view.bodyOf(group[0])), size: this.#size };
      this.#enclosing.delete(group);
      this.#size = outerSize;
      return written;
    });
  }

  #newName(definition: Definition): string {
    const { title } = this.#view.bodyOf(definition);
    const wanted = componentNameOf(definition.name ?? (typeof title === 'string' ? title : ''));
    let name = wanted;
    const isFree = (): boolean =>
      !this.#taken.has(name) &&
      (!this.#given.has(name) || (name === wanted && definition.name !== undefined));
    for (let count = 2; !isFree(); count++) name = `${wanted}_${String(count)}`;
    this.#taken.add(name);
    return name;
  }
}
