import { ConfigError, show } from '../errors/config-error';
import type { Method } from '../paths/route-path';
import { isClass } from '../support/classes';
import { isThenable } from '../support/promises';
import type { RouteBuilder, RouteMethod } from './builder-types';
import { declareMount, declareRoute } from './declare';
import { declareResource } from './resource';
import type { Scope } from './scope';
import { refuseRouterMethods } from './unsupported';

const scopes = new WeakMap<RouteBuilder, Scope>();

/** Calls a `lapiv()` or `group()` callback with a builder that declares into `scope`. */
export function runDeclarations(scope: Scope, callback: (route: RouteBuilder) => unknown): void {
  if (typeof callback !== 'function' || isClass(callback)) {
    throw new ConfigError(
      'route_invalid',
      `${show(callback)} cannot declare routes. Pass a function (route) => { … }.`,
    );
  }
  try {
    const result = callback(createBuilder(scope));
    if (!isThenable(result)) return;
    // Its late use of the builder rejects, and the error below already says why.
    result.then(undefined, () => undefined);
    throw new ConfigError(
      'callback_async',
      'The callback of lapiv() or group() is async, so requests could arrive before its routes. Await what it needs first, and make it synchronous.',
    );
  } finally {
    scope.close();
  }
}

/** The scope behind a builder, for an entry that adds routes of its own kind. */
export function scopeOf(builder: RouteBuilder): Scope {
  const scope = scopes.get(builder);
  if (scope) return scope;
  throw new ConfigError(
    'route_invalid',
    `${show(builder)} is not a route builder. Pass the argument of an apiRouter.lapiv() callback.`,
  );
}

function createBuilder(scope: Scope): RouteBuilder {
  const routeMethod =
    (method: Method): RouteMethod =>
    (path: unknown, ...steps: unknown[]) =>
      declareRoute(scope, method, path, steps);

  const builder: RouteBuilder = {
    get: routeMethod('GET'),
    post: routeMethod('POST'),
    put: routeMethod('PUT'),
    patch: routeMethod('PATCH'),
    delete: routeMethod('DELETE'),
    head: routeMethod('HEAD'),
    all: routeMethod('ALL'),
    resource: (path, gateway, options) => declareResource(scope, path, gateway, options),
    group: (prefix, callback) => {
      runDeclarations(scope.nest(prefix), callback);
    },
    mount: (path, ...routers: unknown[]) => declareMount(scope, path, routers),
    use: (...middleware: unknown[]) => {
      scope.use(middleware);
      return builder;
    },
    param: (name, callback) => {
      scope.param(name, callback);
      return builder;
    },
  };
  refuseRouterMethods(builder);
  scopes.set(builder, scope);
  return builder;
}
