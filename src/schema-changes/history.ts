import type { Change, FieldsChange } from '../changes/change';
import type { ChangeSet } from '../changes/change-set';
import { createChangeSet } from '../changes/create-change-set';
import type { PlannedRoute } from '../operations/planned-route';
import { Rewind } from '../operations/rewind';
import type { Definition, Form } from '../schemas/definition';
import { SchemaGraph } from '../schemas/graph';
import { isValibotSchema } from '../schemas/valibot-reader';
import { SchemaView } from '../schemas/view';
import { cached, groupBy, isSameList, unique } from '../support/values';
import type { ValidationOptions } from '../validation/options';
import { isStandardSchema } from '../validation/schema';
import type { KnownVersion } from '../version/known-versions';
import { bodiesOf } from './bodies';
import { type Carrier, routeCarrier, valueCarrier } from './carriers';
import type { Declaration } from './changes-to';
import { FieldCheck } from './field-check';
import { locate } from './locate';
import { Moment } from './locator';
import { Places } from './places';
import { checkRelated } from './related';
import { Roster } from './roster';
import { type LocatedChange, SchemaChange, schemaChangeOf } from './schema-change';
import { Subject } from './subject';
import { TagTrail } from './tags';

/** One rule of one `changesTo()`. */
export interface SchemaRule {
  readonly key: string;
  readonly schemaName: string;
  readonly rule: string;
  /** The known versions that the rule matches, oldest first. */
  readonly versions: readonly KnownVersion[];
  readonly changes: readonly FieldsChange[];
}

/** What has been worked out for the carriers that have the same bodies and the same own changes. */
interface Memo {
  readonly located: Map<Moment, LocatedChange | null>;
  readonly changeSets: Map<KnownVersion, ChangeSet>;
  latest: ChangeSet;
}

/** The option `changes` of one API router: which change applies where, in each version. */
export class SchemaHistory {
  readonly rules: readonly SchemaRule[];
  readonly #subjects: readonly Subject[];
  readonly #roster: Roster;
  /** The changes that some request, reply or payload is subject to. */
  readonly #reached = new Set<SchemaChange>();
  readonly #validation: ValidationOptions;
  #view: SchemaView;
  /** By version, oldest change first. */
  readonly #changes: readonly (readonly SchemaChange[])[];
  #moments = new Map<SchemaView, Moment>();
  #memos = new WeakMap<ChangeSet, Map<string, Memo>>();
  readonly #fieldCheck = new FieldCheck();
  #isOutdated = false;
  #arrivalsChecked = 0;

  constructor(
    declarations: readonly Declaration[],
    versions: readonly KnownVersion[],
    validation: ValidationOptions,
  ) {
    const readsValibot = declarations.some(mayConcernValibot);
    const isChanged: SchemaGraph['isChanged'] = (definition) =>
      this.#roster.subjectsOf(definition).size > 0;
    const view = new SchemaView(new SchemaGraph({ readsValibot, followsTypes: true, isChanged }));
    this.#view = view;
    this.#validation = validation;
    this.#subjects = declarations.map((declaration) => new Subject(declaration, view, validation));
    this.#roster = new Roster(view, this.#subjects);

    const rules = this.#subjects.flatMap((subject) =>
      subject.declaration.rules.map(({ rule, matches, changes }) => {
        const matching = versions.filter(({ version }) => matches(version));
        const age = matching.at(-1)?.index ?? -1;
        const own = changes.map(
          (change) => new SchemaChange({ subject, rule, age, change }, this.#roster),
        );
        return {
          key: String(subject),
          schemaName: subject.label,
          rule,
          versions: matching,
          changes,
          age,
          own,
        };
      }),
    );
    this.rules = rules;
    const byAge = rules.toSorted((a, b) => a.age - b.age);
    this.#changes = versions.map((version) => {
      const all = byAge.filter((rule) => rule.versions.includes(version)).flatMap(({ own }) => own);
      // An entry that stands under two rules applies once.
      return [...groupBy(all, ({ change }) => change).values()].map(([first]) => first);
    });

    for (const subject of this.#subjects)
      this.#roster.admit(
        subject.listed.definitions.map(({ reference }) => reference),
        String(subject),
      );
    for (const changes of this.#changes) {
      const tags = new TagTrail();
      for (const change of changes.toReversed()) tags.pass(change);
    }
    this.settle();
  }

  /** The schemas in their current shape. */
  get view(): SchemaView {
    return this.#view;
  }

  /** Oldest first. */
  changesIn({ index }: KnownVersion): readonly SchemaChange[] {
    return this.#changes[index] ?? [];
  }

  /** The changes that no request, reply or payload is subject to. */
  idle(): SchemaChange[] {
    return unique(this.#changes.flat()).filter((change) => !this.#reached.has(change));
  }

  /** The names without a tag that no schema has. */
  unknownNames(): string[] {
    return this.#subjects
      .flatMap(({ declaration, listed }) => (declaration.tag ? [] : listed.names))
      .filter((name) => this.#roster.named(name).length === 0);
  }

  /** A route's own changes and all of the option, newest first. On a tie, the option's are newer. */
  sequenceOf({ changes, ageOf }: ChangeSet, version: KnownVersion): (Change | SchemaChange)[] {
    const own = changes.filter((change) => !schemaChangeOf(change));
    const age = (step: Change | SchemaChange): number =>
      step instanceof SchemaChange ? step.age : ageOf(step);
    return [...own, ...this.changesIn(version)].sort((a, b) => age(a) - age(b)).reverse();
  }

  /** For each version, the route's own changes with those of the option that reach it. */
  changeSetsOfRoute(plan: PlannedRoute): (version: KnownVersion) => ChangeSet {
    return this.#changeSetsOf(routeCarrier(plan, this.#view, this.#validation));
  }

  /** The same for a value that passes no route. Without `schema`, only tags apply. */
  changeSetsOfValue(
    label: string,
    side: 'request' | 'response',
    schema: unknown,
  ): (version: KnownVersion) => ChangeSet {
    return this.#changeSetsOf(valueCarrier(label, side, schema, this.#view, this.#validation));
  }

  /**
   * Checks what the schemas that have arrived show. The result is true if a name or a tag now stands
   * for other schemas than it was taken for, so that all change sets must be worked out again.
   */
  settle(): boolean {
    this.#dropOutdated();
    const roster = this.#roster;
    if (this.#arrivalsChecked < roster.arrivals.size) {
      try {
        for (const changes of this.#changes) this.#fieldCheck.run(changes, this.#view, roster);
        checkRelated(this.#view, roster, unique(this.#changes.flat()), roster.arrivals);
      } catch (error) {
        // A schema that `migrate()` has been refused must not fail the calls with other schemas.
        for (const refused of [...roster.arrivals.keys()].slice(this.#arrivalsChecked))
          roster.arrivals.delete(refused);
        throw error;
      }
      this.#arrivalsChecked = roster.arrivals.size;
    }
    const isOutdated = this.#isOutdated;
    this.#isOutdated = false;
    return isOutdated;
  }

  #changeSetsOf(carrier: Carrier): (version: KnownVersion) => ChangeSet {
    const { operation, hasReturns, changeSet, sides } = carrier;
    const bodies = bodiesOf(operation, hasReturns);
    this.#roster.admit(
      sides.flatMap((side) => bodies[side].all),
      carrier.label,
    );
    this.#dropOutdated();

    const fresh = (): Memo => ({ located: new Map(), changeSets: new Map(), latest: changeSet });
    // A hook may go by any part of an operation.
    const hasHook = changeSet.changes.some(
      (change) => change.kind === 'hooks' && 'openapi' in change.middleware,
    );
    const key = JSON.stringify([
      operation.requestBody,
      operation.responses,
      hasReturns,
      carrier.isPatch,
      sides,
    ]);
    const memo = hasHook
      ? fresh()
      : cached(
          cached(this.#memos, changeSet, () => new Map()),
          key,
          fresh,
        );
    return (version) => cached(memo.changeSets, version, () => this.#weave(carrier, version, memo));
  }

  #dropOutdated(): void {
    if (!this.#roster.takeRevision()) return;
    this.#isOutdated = true;
    this.#view = new SchemaView(this.#view.graph);
    this.#moments = new Map();
    this.#memos = new WeakMap();
  }

  #weave(carrier: Carrier, version: KnownVersion, memo: Memo): ChangeSet {
    const { label, sides, changeSet, hasReturns } = carrier;
    if (this.changesIn(version).length === 0) return changeSet;
    const rewind = new Rewind(carrier.operation, this.#view, { ...carrier, purpose: 'document' });
    const tags = new TagTrail();
    const changes: Change[] = [];
    let bodies: ReturnType<typeof bodiesOf> | undefined;

    for (const step of this.sequenceOf(changeSet, version)) {
      rewind.undo(step);
      if (!(step instanceof SchemaChange)) {
        if (step.kind === 'fields' && step.part === 'body') tags.passRouteChange(step.edit);
        changes.push(step);
        bodies = undefined;
        continue;
      }
      const ownTags = tags.pass(step);
      const moment = this.#momentOf(step, rewind.view);
      const located = cached(memo.located, moment, () => {
        bodies ??= bodiesOf(rewind.operation, hasReturns);
        const unknownShapes = {
          request: rewind.doubtful.get('body'),
          response: rewind.doubtful.get('success'),
        };
        return locate(step, moment, { label, sides, bodies, unknownShapes, tags: ownTags }) ?? null;
      });
      if (located) {
        changes.push(located);
        this.#reached.add(step);
      }
    }

    changes.reverse();
    if (changes.length === changeSet.changes.length) return changeSet;
    const ageOf = (change: Change): number =>
      schemaChangeOf(change)?.age ?? changeSet.ageOf(change);
    if (!isSameList(changes, memo.latest.changes))
      memo.latest = createChangeSet(changes, changeSet.instances, ageOf);
    return memo.latest;
  }

  #momentOf(change: SchemaChange, older: SchemaView): Moment {
    return cached(this.#moments, older, () => {
      const placesIn = (view: SchemaView, ...forms: Form[]): Places =>
        new Places(view, change.concerns, (definition) => {
          if (forms.includes(definition.form)) this.#checkIfOnlyOld(definition, change);
        });
      const [before, after] = [placesIn(older, 'input', 'patch'), placesIn(older.newer, 'output')];
      return new Moment(change.subject, before, after);
    });
  }

  /** A schema that only older versions have has not arrived with a route, and only older changes meet it. */
  #checkIfOnlyOld(definition: Definition, change: SchemaChange): void {
    if (definition.isCopy || this.#roster.arrivals.has(definition)) return;
    const places = new Map([[definition, 'the option schema of a newer change']]);
    checkRelated(this.#view, this.#roster, [change], places);
  }
}

/** A name may be the title of a Valibot schema. With a tag, it need not name any. */
function mayConcernValibot({ listed, tag }: Declaration): boolean {
  return listed.some((schema) =>
    typeof schema === 'string' ? !tag : isStandardSchema(schema) && isValibotSchema(schema),
  );
}
