import { scopeOf } from '../routes/builder';
import type { Route, RouteBuilder } from '../routes/builder-types';
import { readGateway } from '../routes/gateway';
import { RouteHandle } from '../routes/route-handle';
import { oncePerRequest } from '../run/once-per-request';
import { compareText, groupBy, unique } from '../support/values';
import { decoratedAction } from './action';
import { loadEngine } from './engine';
import { Executor } from './executor';
import { checkGatewayOptions, type UseGatewaysOptions } from './options';
import { checkAuthorization, type VersionedRoute, versionedRoutesOf } from './versioned-routes';

/**
 * Declares the routes of gateways that list routing-controllers classes, and returns them by name.
 * It takes the place of `useExpressServer()`.
 *
 * @example
 * apiRouter.lapiv((route) => {
 *   useGateways(route, { gateways: [UsersGateway], authorizationChecker });
 * });
 */
export function useGateways(
  route: RouteBuilder,
  options: UseGatewaysOptions,
): Record<string, Route> {
  const engine = loadEngine();
  const registry = engine.getMetadataArgsStorage();
  checkGatewayOptions(options, registry);
  const { gateways, allowPublic = [], routePrefix = '', ...engineOptions } = options;

  const scope = scopeOf(route).nest(routePrefix);
  const routes = unique(gateways).flatMap((type) =>
    versionedRoutesOf(readGateway(type), scope, registry),
  );
  checkAuthorization(routes, allowPublic);

  const executor = new Executor(engine, engineOptions, scope.context.versionKeys);
  const globals = executor.globals();
  if (globals.before.length > 0)
    scope.use(globals.before.map((step) => oncePerRequest(step, step)));

  const declarations = routes.sort(specificFirst).map(({ gateway, name, revisions }) => {
    const actions = revisions.map(({ route: decorated, controller, path }) =>
      decoratedAction(decorated, controller, path.text, executor, globals.after),
    );
    const [{ path }] = revisions;
    return Object.assign(scope.declare(path.method, path.text, { gateway, actions }), {
      name,
      nameOwner: gateway,
    });
  });
  const byName = groupBy(declarations, ({ name }) => name);
  return Object.fromEntries(
    [...byName].map(([name, named]) => [name, new RouteHandle(named, scope)]),
  );
}

/** A literal segment must win over a parameter, even if a later version added it. */
function specificFirst(a: VersionedRoute, b: VersionedRoute): number {
  return compareText(a.revisions[0].path.generality, b.revisions[0].path.generality);
}
