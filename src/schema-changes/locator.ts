import { type FieldPath, type Fields, isFields } from '../changes/fields';
import type { Locator } from '../changes/locator';
import type { Definition } from '../schemas/definition';
import { objectsAt } from '../schemas/edit-objects';
import type { SchemaView } from '../schemas/view';
import { cached } from '../support/values';
import { type Bodies, schemasFor } from './bodies';
import type { Places } from './places';
import { hasField } from './subject';
import { findTagged, hasTag, type Tag } from './tags';
import { Walkers } from './walkers';

/** One change at one point of the history. All routes share it. */
export class Moment {
  /** Where its objects are just before it, which is the shape that a request has then. */
  readonly before: Places;
  readonly after: Places;
  /** Whether a reply's edit asks what an object's schema has. */
  readonly asksOfReplies: boolean;
  /** Of the objects that have been found, for as long as they live. */
  readonly definitions = new WeakMap<object, Definition>();
  readonly tagged = new WeakSet();
  /** The request bodies that they were looked for in. */
  readonly searched = new WeakSet();
  #walkers: Map<Places, Walkers> | undefined;
  #answers: Map<string, boolean> | undefined;

  constructor(before: Places, after: Places, asksOfReplies: boolean) {
    this.before = before;
    this.after = after;
    this.asksOfReplies = asksOfReplies;
  }

  walkersOf(places: Places): Walkers {
    return cached((this.#walkers ??= new Map()), places, () => new Walkers(places));
  }

  /** Undefined for an object that was found by its tag alone. */
  ask(
    question: typeof requiresField,
    { view }: Places,
    object: Fields,
    field: FieldPath,
  ): boolean | undefined {
    const definition = this.definitions.get(object);
    if (!definition) return undefined;
    const key = JSON.stringify([view.depth, definition.id, field]);
    return cached((this.#answers ??= new Map()), key, () => question(view, definition, field));
  }
}

/** Finds the objects of a change on one side of a route, by its schemas and by tags. */
export class SchemaLocator implements Locator {
  readonly #moment: Moment;
  readonly #isRequest: boolean;
  readonly #bodies: Bodies;
  readonly #tags: readonly Tag[];

  constructor(moment: Moment, isRequest: boolean, bodies: Bodies, tags: readonly Tag[]) {
    this.#moment = moment;
    this.#isRequest = isRequest;
    this.#bodies = bodies;
    this.#tags = tags;
  }

  find(body: unknown, status?: number): readonly Fields[] {
    const moment = this.#moment;
    const places = this.#isRequest ? moment.before : moment.after;
    const roots = schemasFor(this.#bodies, status).map((schema) => places.layoutOf(schema));
    const found = moment.walkersOf(places).find(roots, body);
    if (this.#isRequest || moment.asksOfReplies)
      for (const [object, definition] of found) moment.definitions.set(object, definition);
    if (this.#isRequest && typeof body === 'object' && body !== null) moment.searched.add(body);
    if (this.#tags.length === 0) return [...found.keys()];

    const all = new Set(found.keys());
    findTagged(body, this.#tags, all);
    if (this.#isRequest) for (const object of all) moment.tagged.add(object);
    return [...all];
  }

  covers(path: FieldPath, object: unknown, body: unknown): boolean {
    const moment = this.#moment;
    if (isFields(object) && (moment.definitions.has(object) || moment.tagged.has(object)))
      return true;
    // In a body that has been searched, a union or a tag has had its say. A copy is judged anew.
    const isSearched = typeof body === 'object' && body !== null && moment.searched.has(body);
    if (!isSearched && hasTag(object, this.#tags)) return true;
    const { after } = moment;
    return this.#bodies.otherwise.some((schema) =>
      moment.walkersOf(after).leadsTo(after.layoutOf(schema), path, isSearched ? undefined : body),
    );
  }

  requires(field: FieldPath, object: Fields): boolean | undefined {
    return this.#moment.ask(requiresField, this.#moment.after, object, field);
  }

  hadField(field: FieldPath, object: Fields): boolean | undefined {
    return this.#moment.ask(hasField, this.#moment.before, object, field);
  }
}

function requiresField(view: SchemaView, { reference }: Definition, field: FieldPath): boolean {
  const parents = objectsAt(view, reference, field.slice(0, -1), { entersLists: false });
  return parents.some(({ required }) => required?.includes(field.at(-1) ?? ''));
}
