import type { KnownVersion } from '../version/known-versions';
import { isPlan, type Plan, type TableRoute } from './model';

/**
 * The plans that may serve a request, out of the routes that match it. A removed route keeps its
 * path from more general ones, unless an equally specific route has taken its place.
 */
export function choosePlans(matches: readonly TableRoute[], { index }: KnownVersion): Plan[] {
  const plans = matches.map((route) => route.cells[index]).filter(isPlan);
  if (plans.length === matches.length) return plans;

  const limits = matches
    .filter((route) => route.cells[index] === 'removed')
    .map((route) => route.path.generality)
    .filter((limit) => !plans.some((plan) => plan.path.generality === limit));
  return plans.filter((plan) => limits.every((limit) => plan.path.generality < limit));
}
