import { ConfigError } from '../errors/config-error';
import type { Method } from '../paths/route-path';
import { isList } from '../support/values';
import type { RouteDeclaration } from './declaration';
import { mountTarget } from './mount';
import { RouteHandle } from './route-handle';
import { type Scope, toSteps } from './scope';

/** `route.get(path, ...middleware, target, ...errorHandlers)`, where any part may be a list. */
export function declareRoute(
  scope: Scope,
  method: Method,
  path: unknown,
  given: readonly unknown[],
): RouteHandle {
  const paths = pathsOf(scope, path);
  const label = `${method} ${paths.join(', ')}`;
  const steps = flatten(given);
  const targetAt = steps.findLastIndex((step) => typeof step !== 'function' || step.length !== 4);

  const target = scope.context.targets.resolve(steps[targetAt] ?? steps.at(-1), label);
  const middleware = toSteps(steps.slice(0, targetAt), label);
  const errorHandlers = toSteps(steps.slice(targetAt + 1), label);
  return asOneRoute(
    scope,
    paths.map((each) => scope.declare(method, each, target, middleware, errorHandlers)),
  );
}

export function declareMount(scope: Scope, path: unknown, given: readonly unknown[]): RouteHandle {
  const paths = pathsOf(scope, path);
  if (given.length > 1) {
    throw new ConfigError(
      'route_invalid',
      `route.mount('${paths.join(', ')}') takes no middleware and no options. For middleware, write route.group('/users', (users) => { users.use(auth); users.mount('/', usersRouter); }). Options such as fallback belong in createApiRouter().`,
    );
  }
  return asOneRoute(
    scope,
    paths.map((each) => scope.declare('MOUNT', each, mountTarget(each, given[0], scope.context))),
  );
}

function pathsOf(scope: Scope, path: unknown): string[] {
  const listed = [path].flat(Infinity);
  return (listed.length > 0 ? listed : [path]).map((each) => scope.resolve(each));
}

/** Flattens lists of steps, but not `[Gateway, 'action']`. */
function flatten(steps: readonly unknown[]): unknown[] {
  return steps.flatMap((step) =>
    isList(step) && typeof step[1] !== 'string' ? flatten(step) : [step],
  );
}

/** The paths of a list share their name, and a request runs the route for one of them only. */
function asOneRoute(scope: Scope, declarations: readonly RouteDeclaration[]): RouteHandle {
  if (declarations.length > 1) {
    for (const [at, declaration] of declarations.entries()) {
      declaration.nameOwner = declarations;
      declaration.laterPaths = declarations.length - 1 - at;
    }
  }
  return new RouteHandle(declarations, scope);
}
