import type { KnownVersion } from '../version/known-versions';
import { isPlan, type Plan, type TableRoute } from './model';
import type { RouteMatch } from './route-finder';

/**
 * The plans that may serve a request, in order. A removed route shields its path from more general
 * routes, so that its clients get a refusal and not another route's action.
 */
export function choosePlans({ routes, path }: RouteMatch, { index }: KnownVersion): Plan[] {
  const plans: Plan[] = [];
  for (const { cells } of routes) {
    const cell = cells[index];
    if (isPlan(cell)) plans.push(cell);
  }
  if (plans.length === routes.length) return plans;

  const shields = routes.filter(
    (route) =>
      route.cells[index] === 'removed' &&
      !plans.some((plan) => plan.path.shape === route.path.shape),
  );
  return plans.filter((plan) => !shields.some((shield) => shieldsFrom(shield, plan.route, path)));
}

function shieldsFrom(removed: TableRoute, other: TableRoute, path: string): boolean {
  // Without a route of its own, HEAD is answered as GET is (RFC 9110 §9.3.2).
  if (removed.path.method === 'HEAD' && other.path.method !== 'HEAD') return false;

  const [own, others] = [removed.path.generalityFor(path), other.path.generalityFor(path)];
  if (own !== others) return own < others;
  // Of two that are alike, the removed one shields what it used to serve. A newer one replaces it.
  return (
    removed.order < other.order &&
    removed.cells.some((cell, at) => isPlan(cell) && isPlan(other.cells[at]))
  );
}
