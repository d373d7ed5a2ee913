import { createHash } from 'node:crypto';
import { cached, groupBy, unique } from '../../support/values';
import { isMet, type Pair } from './comparison';
import { type Note, oldAndNew, type Step } from './question';
import { Shape } from './shape';

/** One difference between two schemas, however many paths lead to it. */
export interface Cause<Root> {
  /** The same for this difference in another version. */
  readonly key: string;
  readonly isBreaking: boolean;
  readonly text: string;
  /** The named schema that holds it, with the path from there. */
  readonly home: { readonly name: string; readonly path: readonly Step[] } | undefined;
  /** Each root that reaches it, the nearest first. */
  readonly sightings: readonly Sighting<Root>[];
}

export interface Sighting<Root> {
  readonly root: Root;
  readonly distance: number;
  /** A few of the shortest paths. They are worked out on demand, since most are never shown. */
  readonly paths: () => Step[][];
}

/** The innermost object around a pair, by its name or else by its fields. */
interface Home {
  readonly name: string | undefined;
  readonly key: string;
  readonly path: readonly Step[];
}

interface Link {
  readonly pair: Pair;
  readonly step: Step | undefined;
}

interface Visit {
  readonly home: Home;
  readonly parents: Link[];
}

interface Found {
  readonly note: Note;
  readonly home: Home;
  readonly places: Link[];
}

const MAX_PATHS = 3;
const MAX_HOME_PATH = 8;

/** The differences below some pairs of schemas. `label` tells a root's own differences apart. */
export function causesOf<Root extends { readonly pair: Pair; readonly label: string }>(
  roots: readonly Root[],
): Cause<Root>[] {
  const visits = new Map<Pair, Visit>();
  const found = new Map<string, Found>();
  for (const { pair, label } of roots)
    visits.set(pair, {
      home: homeOf(pair, { name: undefined, key: label, path: [] }),
      parents: [],
    });

  for (const [pair, { home }] of visits) {
    const { notes, links } = explain(pair);
    for (const note of notes) {
      const own = within(home, note);
      const key = JSON.stringify([own.key, own.path, note.text, note.isBreaking]);
      cached(found, key, () => ({ note, home: own, places: [] })).places.push({
        pair,
        step: note.step,
      });
    }
    for (const link of links) {
      const visit = cached(visits, link.pair, () => ({
        home: homeOf(link.pair, within(home, link)),
        parents: [],
      }));
      visit.parents.push({ pair, step: link.step });
    }
  }

  const rootsByPair = groupBy(roots.entries(), ([, { pair }]) => pair);
  return [...found].map(([key, { note, home, places }]) => ({
    key,
    isBreaking: note.isBreaking,
    text: note.text,
    home: home.name === undefined ? undefined : { name: home.name, path: home.path },
    sightings: sightingsOf(places, visits, rootsByPair),
  }));
}

/** A pair's own differences, and the pairs below it that tell the rest. */
function explain({ notes, needs }: Pair): { notes: Note[]; links: (Link & Pick<Note, 'owner'>)[] } {
  const summaries = needs.flatMap((need) => {
    const text = isMet(need) ? need.summary?.met : need.summary?.unmet;
    return text === undefined ? [] : { ...need, isBreaking: !isMet(need), text };
  });
  const links = needs.flatMap(({ options, summary, step, owner }) => {
    const pair = options.find((option) => option.holds) ?? options[0];
    return pair && !summary ? { pair, step, owner } : [];
  });
  return { notes: [...notes, ...summaries], links };
}

function homeOf({ question }: Pair, outer: Home): Home {
  const [old, current] = oldAndNew(question);
  if (!(old instanceof Shape && current instanceof Shape)) {
    const name = [current, old].map((each) => ('name' in each ? each.name : undefined));
    return named(name[0] ?? name[1]) ?? outer;
  }
  const home = named(current.ownerOf() ?? old.ownerOf());
  const fields = unique([...old.fieldNames, ...current.fieldNames]).sort();
  if (home ?? fields.length === 0) return home ?? outer;
  // An unnamed schema stands inline wherever it is used, and is known again by its fields.
  return outer.name === undefined ? { name: undefined, key: digestOf(fields), path: [] } : outer;
}

/** A Map is very slow with many long keys that have the same length. */
function digestOf(names: readonly string[]): string {
  return createHash('sha256').update(names.join()).digest('base64');
}

/** The request form and the reply form of a schema differ only in a suffix. */
export function withoutFormSuffix(name: string): string {
  return name.replace(/_2$/, '');
}

function named(name: string | undefined): Home | undefined {
  return name === undefined ? undefined : { name, key: withoutFormSuffix(name), path: [] };
}

function within(home: Home, { step, owner }: Pick<Note, 'step' | 'owner'>): Home {
  const outer = named(owner) ?? home;
  return step === undefined
    ? outer
    : { ...outer, path: [...outer.path, step].slice(-MAX_HOME_PATH) };
}

/** Searches from a difference back to the roots, nearest first. */
function sightingsOf<Root>(
  places: readonly Link[],
  visits: ReadonlyMap<Pair, Visit>,
  rootsByPair: ReadonlyMap<Pair, readonly [order: number, root: Root][]>,
): Sighting<Root>[] {
  // Where each pair goes next on its shortest ways. A way ends with a link that has no pair.
  const ways = new Map<Pair, { distance: number; next: { pair?: Pair; step?: Step }[] }>();
  const levels: Pair[][] = [];
  const reach = ({ pair, step }: Link, before: number, next?: Pair): void => {
    const distance = before + Number(step !== undefined);
    const way = ways.get(pair);
    if (way?.distance === distance) way.next.push({ pair: next, step });
    else if (!way || distance < way.distance) {
      ways.set(pair, { distance, next: [{ pair: next, step }] });
      (levels[distance] ??= []).push(pair);
    }
  };
  for (const place of places) reach(place, 0);
  for (let distance = 0; distance < levels.length; distance++) {
    for (const pair of levels[distance] ?? []) {
      if (ways.get(pair)?.distance !== distance) continue;
      for (const parent of visits.get(pair)?.parents ?? []) reach(parent, distance, pair);
    }
  }

  const pathsFrom = (start: Pair): Step[][] => {
    let open: { pair?: Pair; path: Step[] }[] = [{ pair: start, path: [] }];
    while (open.some(({ pair }) => pair)) {
      open = open
        .flatMap(({ pair, path }) =>
          (pair ? (ways.get(pair)?.next ?? []) : [{}]).map((link) => ({
            pair: link.pair,
            path: link.step === undefined ? path : [...path, link.step],
          })),
        )
        .slice(0, MAX_PATHS);
    }
    return open.map(({ path }) => path);
  };
  return [...ways]
    .flatMap(([pair, { distance }]) =>
      (rootsByPair.get(pair) ?? []).map(([order, root]) => ({
        order,
        root,
        distance,
        paths: () => pathsFrom(pair),
      })),
    )
    .sort((a, b) => a.distance - b.distance || a.order - b.order);
}

/** Such as `items[].address.zip`. */
export function showPath(path: readonly Step[]): string {
  return path.map((step, at) => (at === 0 || step.startsWith('[') ? step : `.${step}`)).join('');
}
