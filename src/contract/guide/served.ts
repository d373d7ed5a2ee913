import type { Change } from '../../changes/change';
import type { DescribedOperation, VersionDescription } from '../../openapi/version-description';
import type { Action } from '../../routes/declaration';
import { groupBy } from '../../support/values';
import { pairRoutes, type RoutePair, webhookKey } from '../compare-routes';

/** A route or a webhook in one version. */
export interface Served {
  readonly name?: string | undefined;
  readonly action?: Action;
  readonly changes: readonly Change[];
  /** Those that match nothing in its schemas. */
  readonly idle: readonly Change[];
}

export interface ServedPair extends RoutePair<Served> {
  readonly hasMoved?: true;
}

/** The routes and webhooks of two versions side by side. A route's name follows it to a new path. */
export function pairServed(before: VersionDescription, after: VersionDescription): ServedPair[] {
  const pairs = pairRoutes(servedIn(before), servedIn(after));
  const namesakes = groupBy(pairs, methodAndNameOf);
  return pairs.flatMap((pair) => {
    const key = methodAndNameOf(pair);
    const [gone, added, ...others] = (key === undefined ? undefined : namesakes.get(key)) ?? [];
    if (!gone?.was || !added?.is || others.length > 0) return pair;
    return pair === gone
      ? { ...added, oldRoute: gone.oldRoute, was: gone.was, hasMoved: true }
      : [];
  });
}

function servedIn({ operations, webhooks }: VersionDescription): Map<string, Served> {
  const served = new Map<string, Served>();
  for (const [{ path, route, action }, described] of operations)
    served.set(String(path), { name: route.declaration.name, action, ...changesOf(described) });
  for (const [name, described] of webhooks) served.set(webhookKey(name), changesOf(described));
  return served;
}

function changesOf({ changes, matches }: DescribedOperation): Pick<Served, 'changes' | 'idle'> {
  const idle = [...matches].filter(([, { isFound, isUnsure }]) => !isFound && !isUnsure);
  return { changes, idle: idle.map(([change]) => change) };
}

/** Only for a named route that one of the versions lacks. */
function methodAndNameOf({ route, was, is }: RoutePair<Served>): string | undefined {
  const name = was && is ? undefined : (was ?? is)?.name;
  return name === undefined ? undefined : route.replace(/ .*/s, ' ') + name;
}
