import { ConfigError, show } from '../errors/config-error';
import { type Method, METHODS, RoutePath } from '../paths/route-path';
import type { Controller, Gateway } from '../routes/declaration';
import type { Scope } from '../routes/scope';
import { nameOf } from '../support/classes';
import { groupBy } from '../support/values';
import type { Registry } from './engine';
import { type DecoratedRoute, routesOf } from './inheritance';

/** One controller's version of a route. */
export interface Revision {
  readonly controller: Controller;
  readonly route: DecoratedRoute;
  readonly path: RoutePath;
  /** Whether it takes the place of an ancestor's route that had `@Authorized`. */
  readonly replacesAuthorized: boolean;
}

/** A method and path, parameter names aside, through the versions of a gateway. */
export interface VersionedRoute {
  readonly gateway: Gateway;
  readonly name: string;
  /** Oldest first. */
  readonly revisions: readonly [Revision, ...Revision[]];
}

export function versionedRoutesOf(
  gateway: Gateway,
  scope: Scope,
  registry: Registry,
): VersionedRoute[] {
  const all = gateway.controllers.flatMap((controller) =>
    revisionsOf(controller, gateway, scope, registry),
  );
  if (all.length === 0) {
    throw new ConfigError(
      'gateway_empty',
      `No controller of ${gateway.name} has a route. Decorate a method with @Get or the like.`,
    );
  }
  const stem = gateway.name
    .replace(/(?<=.)Gateway$/, '')
    .replace(/^./, (first) => first.toLowerCase());
  return [...groupBy(all, ({ path }) => path.shape).values()].map((revisions) => ({
    gateway,
    name: `${stem}.${revisions[0].route.action.method}`,
    revisions,
  }));
}

function revisionsOf(
  controller: Controller,
  gateway: Gateway,
  scope: Scope,
  registry: Registry,
): Revision[] {
  const routes = routesOf(controller.type, registry);
  if (!routes) {
    throw new ConfigError(
      'controller_undecorated',
      `${nameOf(controller.type)} in ${gateway.name} has no @JsonController or @Controller. A gateway cannot mix plain and decorated classes: decorate it, or give it a gateway and routes of its own.`,
    );
  }
  const withPaths = routes.map((route) => ({ route, path: pathOf(route, scope) }));
  // A subclass's own routes come first, so they replace the inherited ones with the same path.
  return [...groupBy(withPaths, ({ path }) => path.shape).values()].map(
    ([winner, ...replaced]) => ({
      controller,
      ...winner,
      replacesAuthorized:
        winner.route.replacesAuthorized || replaced.some(({ route }) => route.roleLists.length > 0),
    }),
  );
}

function pathOf({ type, action, base }: DecoratedRoute, scope: Scope): RoutePath {
  const { routerOptions } = scope.context;
  const method = action.type.toUpperCase() as Method;
  const own = action.route as string | RegExp | undefined;
  if (own instanceof RegExp || !METHODS.includes(method)) {
    throw new ConfigError(
      'route_invalid',
      `${nameOf(type)}.${action.method} has the route ${method} ${show(own)}. A versioned route needs a string for its path, and one of the methods ${METHODS.join(', ')}.`,
    );
  }
  const path = scope.resolve(base + (own ?? ''));
  return new RoutePath(
    method,
    routerOptions.strict ? path : path.replace(/(?<=.)\/$/, ''),
    routerOptions,
  );
}

/** Refuses a route that lost its `@Authorized` on the way to a newer version. */
export function checkAuthorization(
  routes: readonly VersionedRoute[],
  allowPublic: readonly string[],
): void {
  const byName = groupBy(routes, ({ name }) => name);
  for (const name of allowPublic) {
    if (byName.has(name)) continue;
    throw new ConfigError(
      'name_unknown',
      `allowPublic has ${show(name)}, which names no route. Use one of: ${[...byName.keys()].join(', ')}.`,
    );
  }
  for (const [name, namesakes] of byName) {
    if (allowPublic.includes(name)) continue;
    const revisions = namesakes.flatMap((route) => route.revisions);
    const guarded = revisions.filter(({ route }) => route.roleLists.length > 0);
    const opened = revisions.find(
      ({ route, controller, replacesAuthorized }) =>
        route.roleLists.length === 0 &&
        (replacesAuthorized ||
          guarded.some((older) => older.controller.version.compare(controller.version) < 0)),
    );
    if (!opened) continue;
    throw new ConfigError(
      'authorization_dropped',
      `${nameOf(opened.controller.type)}.${opened.route.action.method} (${String(opened.path)}) has no @Authorized, but an older version of it has. Add @Authorized, or pass allowPublic: ['${name}'].`,
    );
  }
}
