import { type FieldPath, type Fields, isFields } from '../changes/fields';
import type { Locator } from '../changes/locator';
import type { Definition } from '../schemas/definition';
import { objectsAt } from '../schemas/edit-objects';
import type { SchemaView } from '../schemas/view';
import { cached } from '../support/values';
import { type Bodies, schemasFor } from './bodies';
import type { Tag } from './changes-to';
import type { Places } from './places';
import { hasField, type Subject } from './subject';
import { findTagged, hasTag } from './tags';
import { Walkers } from './walkers';

type Question = (view: SchemaView, definition: Definition, field: FieldPath) => boolean;

/** One change at one point of the history. All routes share it. */
export class Moment {
  readonly subject: Subject;
  /** Where its objects are just before it, which is the shape that a request has then. */
  readonly before: Places;
  readonly after: Places;
  /** Of the objects that have been found, for as long as they live. Null for one that only has the tag. */
  readonly definitions = new WeakMap<object, Definition | null>();
  /** That of a reply's object which `definitions` lacks. Noting each would cost more than the edit. */
  usualDefinition: Definition | undefined;
  /** The request bodies that have been searched. */
  readonly searched = new WeakSet();
  /** Whether one of its objects may hold another, so that the change may add or drop some. */
  mayNest = false;
  readonly #walkers = new Map<Places, Walkers>();
  readonly #answers = new Map<Definition, WeakMap<FieldPath, boolean>>();

  constructor(subject: Subject, before: Places, after: Places) {
    this.subject = subject;
    this.before = before;
    this.after = after;
  }

  noteSubject(subject: Definition): void {
    this.mayNest ||= [this.after, this.before].some((places) =>
      places.holds(places.layoutOfBody(subject)),
    );
  }

  walkersOf(places: Places): Walkers {
    return cached(this.#walkers, places, () => new Walkers(places));
  }

  /** A request and a reply have definitions of their own, and each asks one kind of question. */
  ask(question: Question, { view }: Places, object: Fields, field: FieldPath): boolean | undefined {
    const noted = this.definitions.get(object);
    const definition = noted === undefined ? this.usualDefinition : noted;
    if (!definition) return undefined;
    const answers = cached(this.#answers, definition, () => new WeakMap());
    return cached(answers, field, () => question(view, definition, field));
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

  get place(): unknown {
    const moment = this.#moment;
    return moment.mayNest || this.#tags.length > 0 ? undefined : moment.subject;
  }

  find(body: unknown, status?: number): readonly Fields[] {
    const moment = this.#moment;
    const places = this.#isRequest ? moment.before : moment.after;
    const roots = schemasFor(this.#bodies, status).map((schema) => places.layoutOf(schema));
    const walkers = moment.walkersOf(places);
    const { objects, definitions } = walkers.find(roots, body);

    const usual = this.#isRequest ? undefined : (moment.usualDefinition ??= definitions[0]);
    objects.forEach((object, at) => {
      if (definitions[at] !== usual) moment.definitions.set(object, definitions[at] ?? null);
    });
    if (this.#isRequest && typeof body === 'object' && body !== null) moment.searched.add(body);
    // A request is no fresh copy, so a hook may have put one object into it twice.
    const mayRepeat = this.#isRequest || walkers.mayRepeat || roots.length > 1;
    if (!mayRepeat && this.#tags.length === 0) return objects;

    const all = new Set(objects);
    for (const object of findTagged(body, this.#tags)) {
      if (!all.has(object)) moment.definitions.set(object, null);
      all.add(object);
    }
    return [...all];
  }

  covers(path: FieldPath, object: unknown, body: unknown): boolean {
    const moment = this.#moment;
    if (isFields(object) && moment.definitions.has(object)) return true;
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
