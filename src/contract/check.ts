import { Version } from '../version/version';
import { compareLists, compareRoutes, missingFrom, pairRoutes } from './compare-routes';
import type { Difference, RouteContract, RouteDifference, VersionContract } from './contract';

export interface VersionDifference extends RouteDifference {
  readonly version: string;
}

export interface CheckResult {
  /** What the lock forbids. */
  readonly failures: readonly VersionDifference[];
  /** What passes, and the lock does not hold yet. */
  readonly unlocked: readonly VersionDifference[];
}

type Retiring = Pick<RouteContract, 'sunset'>;

/** Holds the stable versions of an API to those in its lock file. */
export function checkAgainstLock(
  locked: readonly VersionContract[],
  current: readonly VersionContract[],
  now: number,
): CheckResult {
  const keyOf = ({ version }: VersionContract): unknown => Version.parse(version)?.key;

  const ofLocked = locked.flatMap((old) => {
    const twin = current.find((each) => keyOf(each) === keyOf(old));
    if (isOver(old, twin, now)) return [];
    const differences = twin ? compareVersion(old, twin, now) : [vanished(old)];
    return differences.map((difference) => ({ version: old.version, ...difference }));
  });
  const ofNew = current
    .filter((each) => !locked.some((old) => keyOf(old) === keyOf(each)))
    .map(({ version }): VersionDifference => ({
      version,
      route: undefined,
      impact: 'compatible',
      message: 'the version is new',
    }));

  const fails = ({ impact }: VersionDifference): boolean =>
    impact === 'breaking' || impact === 'internal';
  return {
    failures: ofLocked.filter(fails),
    unlocked: [...ofLocked.filter((each) => !fails(each)), ...ofNew],
  };
}

function sunsetOf({ sunset }: Retiring): number {
  return sunset === null ? Infinity : Date.parse(sunset);
}

/** Whether its locked sunset has passed, and it is not served any more. */
function isOver(old: Retiring, current: Retiring | undefined, now: number): boolean {
  return sunsetOf(old) <= now && (!current || sunsetOf(current) <= now);
}

function vanished({ sunset }: VersionContract): RouteDifference {
  const message = sunset
    ? `the version is gone before its sunset, ${sunset}`
    : 'the version is gone, and had no sunset';
  return { route: undefined, impact: 'breaking', message };
}

function compareVersion(
  old: VersionContract,
  current: VersionContract,
  now: number,
): RouteDifference[] {
  const ofVersion = [
    ...compareSunsets(old, current, now),
    ...compareLists(old.reachedBy, current.reachedBy, 'breaking', 'the way to ask for it by'),
  ];
  const pairs = pairRoutes(old.routes, current.routes).filter(
    ({ was, is }) => !was || !isOver(was, is, now),
  );
  const ofRoutes = pairs.flatMap(({ route, was, is }) => {
    if (!was || !is) return [];
    // By route, so that an entry may move between `all` and another key.
    const entries = compareLists(
      [...old.changes, ...was.changes],
      [...current.changes, ...is.changes],
      'internal',
      'the release entry',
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
  ];
}

/** A sunset may be announced, or put off. It may not come sooner than promised, or without notice. */
function compareSunsets(old: Retiring, current: Retiring, now: number): Difference[] {
  if (sunsetOf(old) === sunsetOf(current)) return [];
  const isTooSoon = sunsetOf(current) < (old.sunset === null ? now : sunsetOf(old));
  const message = `the sunset is now ${current.sunset ?? 'unset'}, was ${old.sunset ?? 'unset'}`;
  return [{ impact: isTooSoon ? 'breaking' : 'compatible', message }];
}
