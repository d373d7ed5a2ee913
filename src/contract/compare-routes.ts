import { isDeepStrictEqual } from 'node:util';
import { unique } from '../support/values';
import { Version } from '../version/version';
import { compareSchemas } from './compare-schemas';
import type { Difference, RouteContract, RouteDifference } from './contract';

const PARAMETER = /(?<=[:*])(?:[$\p{ID_Continue}]+|"[^"]*")/gu;

export interface RoutePair<T> {
  /** Its key, as the newer side spells it. */
  readonly route: string;
  readonly oldRoute: string;
  readonly was: T | undefined;
  readonly is: T | undefined;
}

/** Two sets of routes side by side. Renaming a path's parameter keeps the route. */
export function pairRoutes<T>(
  before: ReadonlyMap<string, T>,
  after: ReadonlyMap<string, T>,
): RoutePair<T>[] {
  const shapeOf = (key: string): string => key.replace(PARAMETER, '');
  const unpaired = new Map(
    [...after.keys()].filter((key) => !before.has(key)).map((key) => [shapeOf(key), key]),
  );
  const keys = [...before.keys()].map((oldRoute) => {
    const renamed = after.has(oldRoute) ? undefined : unpaired.get(shapeOf(oldRoute));
    if (renamed) unpaired.delete(shapeOf(renamed));
    return { oldRoute, route: renamed ?? oldRoute };
  });
  return [...keys, ...[...unpaired.values()].map((route) => ({ oldRoute: route, route }))].map(
    (pair) => ({
      ...pair,
      was: before.get(pair.oldRoute),
      is: after.get(pair.route),
    }),
  );
}

/** What differs in who serves the routes, and in their requests and responses. */
export function compareRoutes(pairs: readonly RoutePair<RouteContract>[]): RouteDifference[] {
  return pairs.flatMap(({ route, oldRoute, was, is }): RouteDifference[] => {
    if (!is) return [{ route, impact: 'breaking', message: 'the route is gone' }];
    if (!was) return [{ route, impact: 'compatible', message: 'the route is new' }];
    const differences = [
      ...compareSources(was, is),
      ...compareLists(was.middleware, is.middleware, 'internal', 'the middleware'),
      ...compareLists(guardsOf(was), guardsOf(is), 'internal', 'the guard', 'breaking'),
      ...compareParameters(withPathNames(was, oldRoute, route), is),
      ...compareBodies(was, is),
      ...compareResponses(was, is),
    ];
    return differences.map((difference) => ({ route, ...difference }));
  });
}

/** The items of `these` that `those` lacks, counting repeats. */
export function missingFrom(these: readonly string[], those: readonly string[]): string[] {
  const rest = [...those];
  return these.filter((item) => {
    const at = rest.indexOf(item);
    if (at !== -1) rest.splice(at, 1);
    return at === -1;
  });
}

export function compareLists(
  old: readonly string[],
  current: readonly string[],
  ofLoss: Difference['impact'],
  noun: string,
  ofGain: Difference['impact'] = 'compatible',
): Difference[] {
  return [
    ...missingFrom(old, current).map((item) => ({
      impact: ofLoss,
      message: `${noun} ${item} is gone`,
    })),
    ...missingFrom(current, old).map((item) => ({
      impact: ofGain,
      message: `${noun} ${item} is new`,
    })),
  ];
}

function guardsOf({ authorized }: RouteContract): string[] {
  return authorized.map((roles) => `@Authorized(${roles.join(', ')})`);
}

function compareSources(old: RouteContract, current: RouteContract): Difference[] {
  const source = ({ from }: RouteContract): string =>
    from === null ? 'a plain handler' : `the controller of version ${from}`;
  const versionKey = ({ from }: RouteContract): unknown => from && Version.parse(from)?.key;
  if (old.from === current.from || versionKey(old) === versionKey(current)) return [];
  return [
    { impact: 'internal', message: `is now served by ${source(current)}, was ${source(old)}` },
  ];
}

function withPathNames(contract: RouteContract, oldKey: string, newKey: string): RouteContract {
  if (oldKey === newKey) return contract;
  const [from = [], to = []] = [oldKey, newKey].map((key) =>
    key.match(PARAMETER)?.map((name) => `path ${name}`),
  );
  const renamed = Object.entries(contract.parameters).map(
    ([key, value]) => [to[from.indexOf(key)] ?? key, value] as const,
  );
  return { ...contract, parameters: Object.fromEntries(renamed) };
}

function compareParameters(old: RouteContract, current: RouteContract): Difference[] {
  return sideBySide(old.parameters, current.parameters).flatMap(([key, was, is]): Difference[] => {
    const subject = `the ${key.replace(' ', ' parameter ')}`;
    if (!is) return [{ impact: 'dropped', message: `${subject} is gone` }];
    if (!was) return [added(subject, is.required)];
    return [
      ...compareRequired(subject, was.required, is.required),
      ...compareSchemas(was.schema, is.schema, 'request', subject),
    ];
  });
}

function compareBodies({ body: was }: RouteContract, { body: is }: RouteContract): Difference[] {
  const subject = 'the request body';
  if (!was) return is ? [added(subject, is.required)] : [];
  if (!is) return [{ impact: 'dropped', message: `${subject} is no longer described` }];
  const byType = sideBySide(was.content, is.content).flatMap(
    ([type, old, current]): Difference[] => {
      if (!current) return [{ impact: 'breaking', message: `${subject} can no longer be ${type}` }];
      if (!old) return [{ impact: 'compatible', message: `${subject} can now be ${type}` }];
      return compareSchemas(old, current, 'request', subject);
    },
  );
  return [...compareRequired(subject, was.required, is.required), ...byType];
}

function compareResponses(old: RouteContract, current: RouteContract): Difference[] {
  return sideBySide(old.responses, current.responses).flatMap(([key, was, is]): Difference[] => {
    const subject = `the response ${key.replace(' application/json', '')}`;
    // A status that has gained a description of its content is still there.
    if (!is && Object.keys(current.responses).some((other) => other.startsWith(`${key} `)))
      return [];
    if (!is) return [{ impact: 'breaking', message: `${subject} is gone` }];
    if (!was) return [added(subject, false)];
    return compareSchemas(was, is, 'response', subject);
  });
}

function added(subject: string, isRequired: boolean): Difference {
  if (isRequired) return { impact: 'breaking', message: `${subject} is new and required` };
  return { impact: 'compatible', message: `${subject} is new` };
}

function compareRequired(subject: string, was: boolean, is: boolean): Difference[] {
  if (was === is) return [];
  return [
    is
      ? { impact: 'breaking', message: `${subject} is now required` }
      : { impact: 'compatible', message: `${subject} is now optional` },
  ];
}

/** The entries that differ, each with its old and its new value. */
function sideBySide<T>(
  before: Readonly<Record<string, T>>,
  after: Readonly<Record<string, T>>,
): [string, T | undefined, T | undefined][] {
  if (isDeepStrictEqual(before, after)) return [];
  return unique([...Object.keys(before), ...Object.keys(after)]).map((key) => [
    key,
    before[key],
    after[key],
  ]);
}
