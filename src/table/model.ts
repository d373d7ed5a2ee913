import type { DeprecationHeaders } from '../lifecycle/deprecation-headers';
import type { RoutePath } from '../paths/route-path';
import type { Action, RouteDeclaration, Signature } from '../routes/declaration';
import type { RoutePlan } from '../run/route-plan';
import type { RequestSchemas } from '../validation/schema';

/** A declared route in its place in the table. */
export interface TableRoute {
  readonly declaration: RouteDeclaration;
  readonly path: RoutePath;
  /** Its place among all routes. */
  readonly order: number;
  /** Which layer of the API router serves it. `lapiv()` calls with nothing between them share one. */
  readonly layer: number;
  /** By version. */
  cells: readonly Cell[];
  /** Whether any known version has it. */
  isReleased: boolean;
  /** By version, if the route has a policy of its own. */
  deprecations: readonly DeprecationHeaders[] | undefined;
}

/** A route in one version. `removed` had it once; `absent` has not got it yet. */
export type Cell = Plan | 'removed' | 'absent';

/** How a route is served in a version. Versions that do not differ share one plan. */
export interface Plan extends RoutePlan {
  readonly route: TableRoute;
  readonly path: RoutePath;
  readonly action: Action;
  readonly signature: Signature | undefined;
  /** The route's schemas, or those that its action or a `Bind` puts in their place. */
  readonly schemas: RequestSchemas;
}

export function isPlan(cell: Cell | undefined): cell is Plan {
  return typeof cell === 'object';
}
