import { cached, escapeRegExp, groupBy, unique } from '../support/values';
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
import { compareEntries, type EntryContext } from './release-entries';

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

export interface CheckContext extends Omit<EntryContext, 'holdsIds'> {
  readonly now: number;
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
    return ofVersion(
      old,
      twin,
      compareVersion(old, twin, { ...context, holdsIds: lock.format > 1 }),
    );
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
  context: CheckContext & EntryContext,
): RouteItem[] {
  const { now } = context;
  const pairs = pairRoutes(old.routes, current.routes).filter(
    ({ was, is }) => !was || !isOver(was, is, now),
  );
  const kept = pairs.flatMap(({ route, was, is }) => {
    if (!was || !is) return [];
    // By route, so that an entry may move between `all` and another key.
    const entries = compareEntries(
      [...old.changes, ...was.changes],
      [...current.changes, ...is.changes],
      context,
    );
    return { route, was, is, entries };
  });
  const isIn = (list: readonly Difference[], { message }: Difference): boolean =>
    list.some((each) => each.message === message);
  const everywhere = compareEntries(old.changes, current.changes, context).filter((difference) =>
    kept.every(({ entries }) => isIn(entries, difference)),
  );

  const ofVersion = [
    ...compareSunsets(old, current, now),
    ...compareLists(
      old.reachedBy,
      waysAsLocked(old, current),
      'breaking',
      'the way to ask for it by',
    ),
    ...everywhere,
  ];
  const ofRoutes = kept.flatMap(({ route, was, is, entries }) =>
    [
      ...compareSunsets(was, is, now),
      ...entries.filter((each) => !isIn(everywhere, each)),
      ...compareOrder(was, is),
    ].map((difference) => ({ route, ...difference })),
  );
  return [
    ...ofVersion.map((difference) => ({ route: undefined, ...difference })),
    ...compareRoutes(pairs),
    ...ofRoutes,
    ...compareWebhooks(old, current),
  ];
}

function compareOrder(
  { hiddenBy: was }: RouteContract,
  { hiddenBy: is }: RouteContract,
): Difference[] {
  return (is.length > was.length ? missingFrom(is, was) : []).map((other) => ({
    impact: 'breaking',
    message: `its requests now go to ${other} first`,
  }));
}

/** Each spelling of a version reaches it, so `/v1` still works once it is written `1.0`. */
function waysAsLocked(old: VersionContract, { version, reachedBy }: VersionContract): string[] {
  return reachedBy.map((way) => {
    const respelled = [...way.matchAll(new RegExp(escapeRegExp(version), 'g'))].map(
      ({ index }) => way.slice(0, index) + old.version + way.slice(index + version.length),
    );
    return (
      respelled.find((each) => each.startsWith('path ') && old.reachedBy.includes(each)) ?? way
    );
  });
}

/** A sunset may be announced, or put off. It may not come sooner than promised, or without notice. */
function compareSunsets(old: Retiring, current: Retiring, now: number): Difference[] {
  if (sunsetOf(old) === sunsetOf(current)) return [];
  const isTooSoon = sunsetOf(current) < (old.sunset === null ? now : sunsetOf(old));
  const message = `the sunset is now ${current.sunset ?? 'unset'}, was ${old.sunset ?? 'unset'}`;
  return [{ impact: isTooSoon ? 'breaking' : 'compatible', message }];
}
