import type { ChangeSet } from '../changes/change-set';
import type { RoutePath } from '../paths/route-path';
import type { Action, RouteDeclaration, Signature } from '../routes/declaration';
import type { RequestSchemas } from '../validation/schema';

/** What an operation is read from: a route, as one version serves it. */
export interface PlannedRoute {
  readonly route: { readonly declaration: RouteDeclaration };
  readonly path: RoutePath;
  readonly action: Action;
  readonly signature: Signature | undefined;
  readonly changeSet: ChangeSet;
  readonly schemas: RequestSchemas;
}
