import { Version } from '../version/version';
import { compareWire, type Item } from './compare-wire';
import type { Difference, RouteContract, VersionContract } from './contract';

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

/** `route` is a route's key, or `webhook <name>`. It is undefined for a whole version. */
export type RouteItem = Item & { readonly route: string | undefined };

export const ROUTE_GONE = 'the route is gone';
export const ROUTE_NEW = 'the route is new';

/** What differs in who serves the routes, and in their requests and responses. */
export function compareRoutes(pairs: readonly RoutePair<RouteContract>[]): RouteItem[] {
  return pairs.flatMap(({ route, oldRoute, was, is }): RouteItem[] => {
    if (!is) return [{ route, impact: 'breaking', message: ROUTE_GONE }];
    if (!was) return [{ route, impact: 'compatible', message: ROUTE_NEW }];
    const items = [
      ...compareSources(was, is, route.startsWith('MOUNT ') ? 'router' : 'controller'),
      ...compareLists(was.middleware, is.middleware, 'internal', 'the middleware'),
      ...compareLists(guardsOf(was), guardsOf(is), 'internal', 'the guard', 'breaking'),
      ...compareWire(withPathNames(was, oldRoute, route), is),
    ];
    return items.map((item) => ({ route, ...item }));
  });
}

/** A client receives a payload, so it is held to the rules for replies. */
export function compareWebhooks(
  { webhooks: before }: VersionContract,
  { webhooks: after }: VersionContract,
): RouteItem[] {
  return [...new Set([...before.keys(), ...after.keys()])].map((name) => {
    const [route, old, current] = [webhookKey(name), before.get(name), after.get(name)];
    if (!current) return { route, impact: 'breaking', message: 'the webhook is gone' };
    if (!old) return { route, impact: 'compatible', message: 'the webhook is new' };
    return { route, subject: 'the payload', side: 'response', old, current };
  });
}

export function webhookKey(name: string): string {
  return `webhook ${name}`;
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

function shapeOf(key: string): string {
  return key.replace(PARAMETER, '');
}

function guardsOf({ authorized }: RouteContract): string[] {
  return authorized.map((roles) => `@Authorized(${roles.join(', ')})`);
}

function compareSources(old: RouteContract, current: RouteContract, noun: string): Difference[] {
  const source = ({ from }: RouteContract): string =>
    from === null
      ? `a plain ${noun === 'router' ? noun : 'handler'}`
      : `the ${noun} of version ${from}`;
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
  // A path with a new name may have the same parameters in another order.
  if (from.every((name) => to.includes(name)) && shapeOf(oldKey) !== shapeOf(newKey))
    return contract;
  const renamed = Object.entries(contract.parameters).map(
    ([key, value]) => [to[from.indexOf(key)] ?? key, value] as const,
  );
  return { ...contract, parameters: Object.fromEntries(renamed) };
}
