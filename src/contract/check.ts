import { cached, groupBy, unique } from '../support/values';
import { Version } from '../version/version';
import {
  compareLists,
  compareRoutes,
  compareWebhooks,
  missingFrom,
  pairRoutes,
  type RouteItem,
} from './compare-routes';
import type { Difference, RouteContract, VersionContract } from './contract';
import { type Finding, findingsOf } from './findings';
import type { Lock } from './lock/read';

/** One cause, in all the versions that have it. */
export interface VersionsFinding extends Finding {
  readonly versions: readonly string[];
}

export interface CheckResult {
  /** What the lock forbids. */
  readonly failures: readonly VersionsFinding[];
  /** What passes, and the lock does not hold yet. */
  readonly unlocked: readonly VersionsFinding[];
}

export interface CheckContext {
  readonly now: number;
  /** The class names of the release entries that have an `id`, which an older lock holds. */
  readonly namesById: ReadonlyMap<string, string>;
}

type Retiring = Pick<RouteContract, 'sunset'>;

/** Holds the stable versions of an API to those in its lock file. */
export function checkAgainstLock(
  lock: Lock,
  current: readonly VersionContract[],
  context: CheckContext,
): CheckResult {
  const keyOf = ({ version }: VersionContract): unknown => Version.parse(version)?.key;
  const ofVersion = (old: VersionContract, twin: VersionContract, items: RouteItem[]): Found[] =>
    findingsOf(items, old, twin).map((finding) => ({ version: old.version, finding }));

  const ofLocked = lock.versions.flatMap((old) => {
    const twin = current.find((each) => keyOf(each) === keyOf(old));
    if (isOver(old, twin, context.now)) return [];
    if (!twin) return ofVersion(old, old, [vanished(old)]);
    return ofVersion(old, twin, compareVersion(old, twin, context, lock.format > 1));
  });
  const ofNew = current
    .filter((each) => !lock.versions.some((old) => keyOf(old) === keyOf(each)))
    .flatMap((each) =>
      ofVersion(each, each, [
        { route: undefined, impact: 'compatible', message: 'the version is new' },
      ]),
    );

  const findings = byCause([...ofLocked, ...ofNew]).map(merge);
  return {
    failures: findings.filter(({ impact }) => impact !== 'compatible'),
    unlocked: findings.filter(({ impact }) => impact === 'compatible'),
  };
}

interface Found {
  readonly version: string;
  readonly finding: Finding;
}

/** An unnamed schema is known by its fields, which differ between versions. Its message does not. */
function byCause(found: readonly Found[]): [Found, ...Found[]][] {
  const keysByWording = new Map<string, string>();
  const keyOf = ({ finding: { key, impact, places } }: Found): string =>
    cached(keysByWording, [impact, places[0]?.route, places[0]?.message()].join(), () => key);
  return [...groupBy(found, keyOf).values()];
}

function merge(found: readonly [Found, ...Found[]]): VersionsFinding {
  return {
    ...found[0].finding,
    versions: unique(found.map(({ version }) => version)),
    places: found.flatMap(({ finding }) => finding.places).sort((a, b) => a.distance - b.distance),
  };
}

function sunsetOf({ sunset }: Retiring): number {
  return sunset === null ? Infinity : Date.parse(sunset);
}

/** Whether its locked sunset has passed, and it is not served any more. */
function isOver(old: Retiring, current: Retiring | undefined, now: number): boolean {
  return sunsetOf(old) <= now && (!current || sunsetOf(current) <= now);
}

function vanished({ sunset }: VersionContract): RouteItem {
  const message = sunset
    ? `the version is gone before its sunset, ${sunset}`
    : 'the version is gone, and had no sunset';
  return { route: undefined, impact: 'breaking', message };
}

function compareVersion(
  old: VersionContract,
  current: VersionContract,
  { now, namesById }: CheckContext,
  holdsIds: boolean,
): RouteItem[] {
  const ofVersion = [
    ...compareSunsets(old, current, now),
    ...compareLists(old.reachedBy, current.reachedBy, 'breaking', 'the way to ask for it by'),
  ];
  const pairs = pairRoutes(old.routes, current.routes).filter(
    ({ was, is }) => !was || !isOver(was, is, now),
  );
  const compareEntries = (before: string[], after: string[]): Difference[] => {
    const lost = missingFrom(before, after);
    const ids = missingFrom(after, before).filter((id) => lost.includes(namesById.get(id) ?? ''));
    const asLocked = after.map((entry) => (ids.includes(entry) && namesById.get(entry)) || entry);
    return [
      ...compareLists(before, asLocked, 'internal', 'the release entry'),
      ...(holdsIds ? ids : []).map((id): Difference => ({
        impact: 'compatible',
        message: `the release entry ${String(namesById.get(id))} now has the id ${id}`,
      })),
    ];
  };
  const ofRoutes = pairs.flatMap(({ route, was, is }) => {
    if (!was || !is) return [];
    // By route, so that an entry may move between `all` and another key.
    const entries = compareEntries(
      [...old.changes, ...was.changes],
      [...current.changes, ...is.changes],
    );
    const hidden =
      is.hiddenBy.length > was.hiddenBy.length ? missingFrom(is.hiddenBy, was.hiddenBy) : [];
    const ofOrder = hidden.map((other): Difference => ({
      impact: 'breaking',
      message: `its requests now go to ${other} first`,
    }));
    return [...compareSunsets(was, is, now), ...entries, ...ofOrder].map((difference) => ({
      route,
      ...difference,
    }));
  });
  return [
    ...ofVersion.map((difference) => ({ route: undefined, ...difference })),
    ...compareRoutes(pairs),
    ...ofRoutes,
    ...compareWebhooks(old, current),
  ];
}

/** A sunset may be announced, or put off. It may not come sooner than promised, or without notice. */
function compareSunsets(old: Retiring, current: Retiring, now: number): Difference[] {
  if (sunsetOf(old) === sunsetOf(current)) return [];
  const isTooSoon = sunsetOf(current) < (old.sunset === null ? now : sunsetOf(old));
  const message = `the sunset is now ${current.sunset ?? 'unset'}, was ${old.sunset ?? 'unset'}`;
  return [{ impact: isTooSoon ? 'breaking' : 'compatible', message }];
}
