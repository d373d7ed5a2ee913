import { fieldOf, type FieldPath, type Fields, isFields } from '../changes/fields';
import type { Definition } from '../schemas/definition';
import { isConstructor } from '../support/classes';
import { cached, isList } from '../support/values';
import type { Condition } from './conditions';
import type { Layout } from './layout';
import type { Places } from './places';
import { createChooser, variantsOf } from './variants';

/** The objects that have been found in a body, and the definition of each. */
export interface Found {
  readonly objects: Fields[];
  readonly definitions: Definition[];
}

interface Search extends Found {
  depth: number;
  /** What lies too deep for the stack. */
  readonly deferred: (readonly [Walk, unknown])[];
}

/** A value of the wrong type is passed over, and left for validation. */
type Walk = (value: unknown, search: Search) => void;

const MAX_DEPTH = 200;

/**
 * Finds the subjects in a JSON value, and enters only what can hold one. The walker of a
 * definition is made when a value first leads there, since most of a large API's never are.
 */
export class Walkers {
  readonly #places: Places;
  readonly #ofLayouts = new Map<Layout, Walk>();

  /** Whether some value is walked in two ways, so that an object may be found twice. */
  mayRepeat = false;

  constructor(places: Places) {
    this.#places = places;
  }

  find(roots: readonly Layout[], body: unknown): Found {
    const search: Search = { objects: [], definitions: [], depth: 0, deferred: [] };
    for (const root of roots) this.#walkOf(root)(body, search);
    for (const [walk, value] of search.deferred) walk(value, search);
    return search;
  }

  /**
   * Whether the schema puts a subject at `path`. Where a union leaves it in doubt, `body` decides,
   * if there is one.
   */
  leadsTo(layout: Layout, path: FieldPath, body: unknown, passed: readonly Layout[] = []): boolean {
    const places = this.#places;
    if (!places.holds(layout) || passed.includes(layout)) return false;
    const [step, ...rest] = path;
    const { target } = layout;
    if (step === undefined && target && places.isSubject(target)) return true;

    const members = layout.unions.flatMap((union) => {
      const all = places.membersOf(union);
      const lists = all.filter(({ variants }) => variants.some((variant) => variant.isList));
      const objects = all.filter(({ variants }) => variants.some((variant) => variant.isObject));
      if (objects.every(({ holds }) => holds)) return [...lists, ...objects];
      return isFields(body) ? (createChooser(objects)(body) ?? []) : lists;
    });
    const here = [
      ...(target ? [places.layoutOfBody(target)] : []),
      ...layout.parts.filter(({ appliesTo }) => !appliesTo || (isFields(body) && appliesTo(body))),
      ...members.map((member) => member.layout),
    ];
    if (here.some((each) => this.leadsTo(each, path, body, [...passed, layout]))) return true;
    if (step === undefined) return false;

    const value = isFields(body) || isList(body) ? fieldOf(body, step) : undefined;
    const item = /^\d+$/.test(step)
      ? (layout.firstItems[Number(step)] ?? layout.otherItems)
      : undefined;
    const inner =
      item ?? layout.fields.find(([name]) => name === step)?.[1] ?? mapValueOf(layout, step);
    return inner !== undefined && this.leadsTo(inner, rest, value);
  }

  #walkOf(layout: Layout): Walk {
    return cached(this.#ofLayouts, layout, () => {
      const places = this.#places;
      if (!places.holds(layout)) return passOver;
      const ofWhole = [
        ...(layout.target ? [this.#walkOfDefinition(layout.target)] : []),
        ...layout.parts.map((part) => onlyIf(part.appliesTo, this.#walkOf(part))),
        ...layout.unions.map((union) => this.#walkOfUnion(union)),
      ].filter((walk) => walk !== passOver);
      const ofInside = inTurn([
        this.#walkOfFields(layout),
        this.#walkOfMap(layout),
        this.#walkOfItems(layout),
      ]);
      if (ofWhole.length + Number(ofInside !== passOver) > 1) this.mayRepeat = true;
      return inTurn([...ofWhole, ofInside]);
    });
  }

  #walkOfDefinition(definition: Definition): Walk {
    const isSubject = this.#places.isSubject(definition);
    const body = this.#places.layoutOfBody(definition);
    const makeWalk = (): Walk => this.#walkOf(body);
    let walk: Walk | undefined;
    // A definition that is a member of itself leads back to the same value.
    let current: unknown;
    return function walkDefinition(value, search) {
      if (typeof value !== 'object' || value === null || value === current) return;
      if (isSubject && isFields(value) && search.objects.at(-1) !== value) {
        search.objects.push(value);
        search.definitions.push(definition);
      }
      walk ??= makeWalk();
      if (walk === passOver) return;
      if (search.depth === MAX_DEPTH) {
        search.deferred.push([walk, value]);
        return;
      }
      const outer = current;
      current = value;
      search.depth++;
      walk(value, search);
      search.depth--;
      current = outer;
    };
  }

  #walkOfUnion(union: readonly Layout[]): Walk {
    const members = this.#places
      .membersOf(union)
      .map((member) => ({ ...member, walk: this.#walkOf(member.layout) }));
    const choose = createChooser(members);
    const asList = members.find(({ variants }) => variants.some((variant) => variant.isList));
    return function walkUnion(value, search) {
      if (isList(value)) asList?.walk(value, search);
      else if (isFields(value)) choose(value)?.walk(value, search);
    };
  }

  #walkOfFields(layout: Layout): Walk {
    const fields = layout.fields
      .map(([name, field]) => ({ name, walk: this.#walkOfField(field) }))
      .filter(({ walk }) => walk !== passOver);
    if (fields.length === 0) return passOver;
    return function walkFields(value, search) {
      if (isFields(value)) for (const { name, walk } of fields) walk(fieldOf(value, name), search);
    };
  }

  /** To class-transformer, `@Type` stands for one object or for lists of them, whatever else is declared. */
  #walkOfField(field: Layout): Walk {
    const item = (field.firstItems.length === 0 ? field.otherItems : undefined) ?? field;
    const isNestedClass =
      item.references.every(({ sources }) => sources.some(isConstructor)) &&
      variantsOf(this.#places.view, item.schema).every((variant) => !variant.isList);
    if (!isNestedClass || !this.#places.holds(item)) return this.#walkOf(field);
    return inLists(this.#walkOf(item));
  }

  #walkOfMap(layout: Layout): Walk {
    const inner = [layout.otherFields, ...layout.patterns.map(([, each]) => each)];
    if (!inner.some((each) => this.#places.holds(each))) return passOver;
    const walkOf = (each: Layout | undefined): Walk => (each ? this.#walkOf(each) : passOver);
    return function walkMap(value, search) {
      if (!isFields(value)) return;
      for (const key of Object.keys(value)) walkOf(mapValueOf(layout, key))(value[key], search);
    };
  }

  #walkOfItems({ firstItems, otherItems }: Layout): Walk {
    const first = firstItems.map((item) => this.#walkOf(item));
    const other = otherItems ? this.#walkOf(otherItems) : passOver;
    if ([...first, other].every((walk) => walk === passOver)) return passOver;
    return function walkItems(value, search) {
      if (!isList(value)) return;
      for (let at = 0; at < value.length; at++)
        (at < first.length ? first[at] : other)?.(value[at], search);
    };
  }
}

function passOver(): void {
  // Nothing here can hold a subject.
}

function onlyIf(condition: Condition | undefined, walk: Walk): Walk {
  if (!condition || walk === passOver) return walk;
  return function walkBranch(value, search) {
    if (condition(value)) walk(value, search);
  };
}

function inLists(walk: Walk): Walk {
  return function walkOneOrMany(value, search) {
    if (!isList(value)) {
      walk(value, search);
      return;
    }
    for (const item of value) {
      if (isList(item)) search.deferred.push([walkOneOrMany, item]);
      else walk(item, search);
    }
  };
}

function inTurn(all: readonly Walk[]): Walk {
  const walks = all.filter((walk) => walk !== passOver);
  if (walks.length <= 1) return walks[0] ?? passOver;
  return function walkEach(value, search) {
    for (const walk of walks) walk(value, search);
  };
}

/** The layout of a key that is no declared field. */
function mapValueOf({ schema, patterns, otherFields }: Layout, key: string): Layout | undefined {
  if (schema.properties && Object.hasOwn(schema.properties, key)) return undefined;
  return patterns.find(([pattern]) => pattern.test(key))?.[1] ?? otherFields;
}
