import type { JsonSchema } from '../support/openapi-types';
import { cached } from '../support/values';
import type { Definition, Report } from './definition';
import type { SchemaGraph } from './graph';
import { withSiblings } from './subschemas';

/** A change to some of the graph's definitions. */
export interface Revision {
  concerns(definition: Definition): boolean;
  /** The definition's body before the change, from its body in `view.newer`. */
  undo(definition: Definition, view: SchemaView, report: Report): JsonSchema;
}

const gapsOfEdits = new WeakMap<JsonSchema, readonly string[]>();

/**
 * The graph at one point of its history. A view holds only the bodies that its own revision has
 * edited, and since references stay the same, no parent of an edited schema is copied.
 */
export class SchemaView {
  readonly graph: SchemaGraph;
  /** The view just after this one's revision. The current view is its own. */
  readonly newer: SchemaView;
  /** How many revisions lie between the current view and this one. */
  readonly depth: number;
  readonly #revision: Revision | undefined;
  readonly #older = new Map<Revision, SchemaView>();
  /** By `Definition.id`. */
  readonly #bodies: (JsonSchema | undefined)[] = [];

  constructor(graph: SchemaGraph, newer?: SchemaView, revision?: Revision) {
    this.graph = graph;
    this.newer = newer ?? this;
    this.depth = newer ? newer.depth + 1 : 0;
    this.#revision = revision;
  }

  /** Versions with the same newer history share their views. */
  before(revision: Revision): SchemaView {
    return cached(this.#older, revision, () => new SchemaView(this.graph, this, revision));
  }

  bodyOf(definition: Definition): JsonSchema {
    if (this.depth <= definition.depth) return definition.body;
    return (this.#bodies[definition.id] ??= SchemaView.#findBody(this, definition));
  }

  /** What the body leaves out. */
  gapsOf(definition: Definition): readonly string[] {
    return gapsOfEdits.get(this.bodyOf(definition)) ?? definition.gaps;
  }

  /** The schema itself, in place of a reference to it. */
  resolve(schema: JsonSchema): JsonSchema {
    return this.chainOf(schema).reduce(
      (outer, each) => withSiblings(this.bodyOf(each), outer),
      schema,
    );
  }

  /** The definition that a schema refers to, the one that this refers to, and so on. */
  chainOf(schema: JsonSchema): Definition[] {
    const chain: Definition[] = [];
    let next = this.graph.targetOf(schema);
    while (next && !chain.includes(next)) {
      chain.push(next);
      next = this.graph.targetOf(this.bodyOf(next));
    }
    return chain;
  }

  /** An edited copy of a definition. It has no name, but older revisions still concern it. */
  copy(
    definition: Definition,
    body: JsonSchema,
    { sources = definition.sources, depth = this.depth } = {},
  ): Definition {
    const gaps = this.gapsOf(definition);
    const { form, original } = definition;
    return this.graph.define({ form, sources, depth, original }, (report) => {
      gaps.forEach(report);
      return body;
    });
  }

  /** Each definition that `roots` lead to, with those that it refers to. */
  reach(roots: Iterable<JsonSchema>): Map<Definition, readonly Definition[]> {
    const { graph } = this;
    const reached = new Map<Definition, readonly Definition[]>();
    const pending = new Set([...roots].flatMap((root) => graph.referencesIn(root)));
    for (const definition of pending) {
      const children = graph.referencesIn(this.bodyOf(definition));
      reached.set(definition, children);
      for (const child of children) pending.add(child);
    }
    return reached;
  }

  static #findBody(start: SchemaView, definition: Definition): JsonSchema {
    for (let view = start; view.depth > definition.depth; view = view.newer) {
      const known = view.#bodies[definition.id];
      if (known) return known;
      if (view.#revision?.concerns(definition))
        return (view.#bodies[definition.id] = view.#undo(view.#revision, definition));
    }
    return definition.body;
  }

  #undo(revision: Revision, definition: Definition): JsonSchema {
    const gaps = [...this.newer.gapsOf(definition)];
    const body = revision.undo(definition, this, (gap) => gaps.push(gap));
    if (gaps.length === 0) return body;
    const own = { ...body };
    gapsOfEdits.set(own, gaps);
    return own;
  }
}

/** The nodes from which one of `targets` can be reached, these included. */
export function ancestorsOf<T>(
  targets: Iterable<T>,
  parents: ReadonlyMap<T, readonly T[]>,
): Set<T> {
  const found = new Set(targets);
  for (const node of found) for (const parent of parents.get(node) ?? []) found.add(parent);
  return found;
}

export function parentsIn<T>(children: ReadonlyMap<T, readonly T[]>): Map<T, T[]> {
  const parents = new Map<T, T[]>();
  for (const [parent, list] of children)
    for (const child of list) cached(parents, child, () => []).push(parent);
  return parents;
}
