import { Version } from '../version/version';
import { compareRoutes, missingFrom, pairRoutes } from './compare-routes';
import type { RouteDifference, VersionContract } from './contract';

export interface VersionDifference extends RouteDifference {
  readonly version: string;
}

export interface CheckResult {
  /** What the lock forbids. */
  readonly failures: readonly VersionDifference[];
  /** What passes, and the lock does not hold yet. */
  readonly unlocked: readonly VersionDifference[];
}

/** Holds the stable versions of an API to those in its lock file. */
export function checkAgainstLock(
  locked: readonly VersionContract[],
  current: readonly VersionContract[],
  now: number,
): CheckResult {
  const keyOf = ({ version }: VersionContract): unknown => Version.parse(version)?.key;
  const isSunset = ({ sunset }: VersionContract): boolean =>
    sunset !== undefined && Date.parse(sunset) <= now;

  const ofLocked = locked.flatMap((old) => {
    const twin = current.find((each) => keyOf(each) === keyOf(old));
    if (isSunset(old) && (!twin || isSunset(twin))) return [];
    const differences = twin ? compareVersion(old, twin) : [vanished(old)];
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

function vanished({ sunset }: VersionContract): RouteDifference {
  const message = sunset
    ? `the version is gone before its sunset, ${sunset}`
    : 'the version is gone, and had no sunset';
  return { route: undefined, impact: 'breaking', message };
}

function compareVersion(old: VersionContract, current: VersionContract): RouteDifference[] {
  const message = `the sunset is now ${current.sunset ?? 'unset'}, was ${old.sunset ?? 'unset'}`;
  const ofSunset: RouteDifference[] =
    old.sunset === current.sunset ? [] : [{ route: undefined, impact: 'compatible', message }];
  return [...ofSunset, ...compareRoutes(old, current), ...compareEntries(old, current)];
}

/** By route, so that an entry may move between `all` and another key. */
function compareEntries(old: VersionContract, current: VersionContract): RouteDifference[] {
  return pairRoutes(old.routes, current.routes).flatMap(({ oldKey = '', newKey: route = '' }) => {
    const [was, is] = [old.routes.get(oldKey), current.routes.get(route)];
    if (!was || !is) return [];
    const [before, after] = [
      [...old.changes, ...was.changes],
      [...current.changes, ...is.changes],
    ];
    return [
      ...missingFrom(before, after).map((name) => ({
        route,
        impact: 'internal' as const,
        message: `the release entry ${name} is gone`,
      })),
      ...missingFrom(after, before).map((name) => ({
        route,
        impact: 'compatible' as const,
        message: `the release entry ${name} is new`,
      })),
    ];
  });
}
