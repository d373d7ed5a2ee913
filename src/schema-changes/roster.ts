import type { Definition } from '../schemas/definition';
import type { SchemaView } from '../schemas/view';
import { isConstructor, lineage } from '../support/classes';
import type { JsonSchema } from '../support/openapi-types';
import { cached, isRecord, unique } from '../support/values';
import { valuesOf } from './conditions';
import { layoutOf } from './layout';
import type { Selection, Subject } from './subject';

const NO_SUBJECTS: ReadonlySet<Subject> = new Set();

/**
 * Knows which subjects each definition belongs to. A name or a tag may stand for more schemas with
 * each route that is declared.
 */
export class Roster {
  /** The definitions that requests and replies hold, each with the first place that has brought it. */
  readonly arrivals = new Map<Definition, string>();
  readonly #view: SchemaView;
  readonly #subjects: readonly Subject[];
  readonly #known = new Set<Definition>();
  readonly #ofSource = new Map<object, Definition[]>();
  readonly #byName = new Map<string, Definition[]>();
  /** By title, or by a class's name. These count only if nothing has that name. */
  readonly #byTitle = new Map<string, Definition[]>();
  readonly #tagged = new Map<Subject, Definition[]>();
  readonly #wanted: ReadonlySet<string>;
  #bySource = new Map<object, Set<Subject>>();
  readonly #answers = new Map<Definition, ReadonlySet<Subject>>();
  #hasRevised = false;

  /** `view` is the current one. */
  constructor(view: SchemaView, subjects: readonly Subject[]) {
    this.#view = view;
    this.#subjects = subjects;
    this.#wanted = new Set(subjects.flatMap(({ listed }) => listed.names));
    this.#index();
  }

  /** Learns of all that `roots` lead to. */
  admit(roots: readonly JsonSchema[], place?: string): void {
    const { graph } = this.#view;
    const pending = new Set(roots.flatMap((root) => layoutOf(graph, root).references));
    let hasLearnt = false;
    for (const definition of pending) {
      const isKnown = this.#known.has(definition);
      if (place === undefined ? isKnown : this.arrivals.has(definition)) continue;
      if (place !== undefined) this.arrivals.set(definition, place);
      if (!isKnown && this.#learn(definition)) hasLearnt = true;
      for (const child of layoutOf(graph, definition.body).references) pending.add(child);
    }
    if (hasLearnt) this.#index();
  }

  subjectsOf(definition: Definition): ReadonlySet<Subject> {
    return cached(this.#answers, definition, () => {
      // The option `schema` of a change brings schemas that only older versions have.
      if (definition.name !== undefined) this.admit([definition.reference]);
      return this.#lookUp(definition);
    });
  }

  /** Whether an answer of `subjectsOf` has turned out wrong since the last call. */
  takeRevision(): boolean {
    const hasRevised = this.#hasRevised;
    this.#hasRevised = false;
    return hasRevised;
  }

  named(name: string): readonly Definition[] {
    return this.#byName.get(name) ?? this.#byTitle.get(name) ?? [];
  }

  definitionsOf({ names, definitions }: Selection): Definition[] {
    const twins = definitions
      .flatMap(({ sources }) => sources.flatMap((source) => this.#ofSource.get(source) ?? []))
      // The object that an intersection makes has the sources of its other parts too.
      .filter(({ sources }) => sources.length === 1);
    return unique([...definitions, ...twins, ...names.flatMap((name) => this.named(name))]);
  }

  /** Whether a subject now stands for this definition too. */
  #learn(definition: Definition): boolean {
    const { name, body, sources } = definition;
    this.#known.add(definition);
    // An edited copy is known by the sources of its original.
    if (definition.isCopy) return false;
    for (const source of sources) cached(this.#ofSource, source, () => []).push(definition);
    const isClass = sources.some(isConstructor);
    if (name !== undefined && !isClass) cached(this.#byName, name, () => []).push(definition);
    const titles = [body.title, isClass && name].filter((title) => typeof title === 'string');
    for (const title of titles) cached(this.#byTitle, title, () => []).push(definition);

    const tagging = this.#subjects.filter(({ declaration: { tag } }) =>
      tag?.every(({ path: [field = ''], value }) => {
        const schema = body.properties?.[field];
        const values = isRecord(schema) ? valuesOf(this.#view.resolve(schema)) : undefined;
        return values?.length === 1 && values[0] === value;
      }),
    );
    for (const subject of tagging) cached(this.#tagged, subject, () => []).push(definition);
    return tagging.length > 0 || [name ?? '', ...titles].some((each) => this.#wanted.has(each));
  }

  #index(): void {
    this.#bySource = new Map();
    for (const subject of this.#subjects) {
      for (const { sources } of [
        ...this.definitionsOf(subject.listed),
        ...(this.#tagged.get(subject) ?? []),
      ])
        for (const source of sources) cached(this.#bySource, source, () => new Set()).add(subject);
    }
    for (const [definition, before] of this.#answers) {
      const now = this.#lookUp(definition);
      if (now.size === before.size && [...now].every((subject) => before.has(subject))) continue;
      this.#answers.set(definition, now);
      this.#hasRevised = true;
    }
  }

  #lookUp(definition: Definition): ReadonlySet<Subject> {
    const subjects = identitiesOf(definition).flatMap((source) => [
      ...(this.#bySource.get(source) ?? []),
    ]);
    return subjects.length > 0 ? new Set(subjects) : NO_SUBJECTS;
  }
}

/** A class stands for its subclasses too. */
export function identitiesOf({ sources }: Definition): object[] {
  return sources.flatMap((source) => (isConstructor(source) ? lineage(source) : [source]));
}
