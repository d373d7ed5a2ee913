import type { KnownVersion } from '../version/known-versions';
import { isPlan, type Plan, type TableRoute } from './model';
import type { RouteMatch } from './route-finder';

/** The plans that may serve a request, in order. A removed route keeps its path from more general ones. */
export function choosePlans({ routes, path }: RouteMatch, { index }: KnownVersion): Plan[] {
  const plans = routes.map((route) => route.cells[index]).filter(isPlan);
  if (plans.length === routes.length) return plans;

  const keepers = routes.filter(
    (route) =>
      route.cells[index] === 'removed' &&
      !plans.some((plan) => plan.path.shape === route.path.shape),
  );
  return plans.filter((plan) => !keepers.some((keeper) => keepsPathFrom(keeper, plan.route, path)));
}

function keepsPathFrom(removed: TableRoute, other: TableRoute, path: string): boolean {
  const [own, others] = [removed.path.generalityFor(path), other.path.generalityFor(path)];
  if (own !== others) return own < others;
  // Of two that are alike, the removed one keeps what it used to win. A newer one replaces it.
  return (
    removed.order < other.order &&
    removed.cells.some((cell, at) => isPlan(cell) && isPlan(other.cells[at]))
  );
}
