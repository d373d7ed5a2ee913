import { ConfigError, show } from '../errors/config-error';
import { joinPaths, type Method } from '../paths/route-path';
import { checkOptions, expecting } from '../support/options';
import { isList } from '../support/values';
import type { ResourceAction, ResourceOptions, Route } from './builder-types';
import { RouteHandle } from './route-handle';
import type { Scope } from './scope';

const ROUTES: Record<ResourceAction, { methods: readonly Method[]; onItem: boolean }> = {
  index: { methods: ['GET'], onItem: false },
  store: { methods: ['POST'], onItem: false },
  show: { methods: ['GET'], onItem: true },
  update: { methods: ['PUT', 'PATCH'], onItem: true },
  destroy: { methods: ['DELETE'], onItem: true },
};
const ACTIONS = Object.keys(ROUTES) as ResourceAction[];

const OPTIONS = {
  only: expecting(
    `a list out of ${ACTIONS.join(', ')}`,
    (only) =>
      isList(only) && only.length > 0 && only.every((name) => Object.hasOwn(ROUTES, String(name))),
  ),
  param: expecting(
    "a name such as 'userId'",
    (name) => typeof name === 'string' && /^[a-z_]\w*$/i.test(name),
  ),
};

export function declareResource(
  scope: Scope,
  path: string,
  gateway: unknown,
  options: ResourceOptions = {},
): Record<string, Route> {
  checkOptions('resource()', options, OPTIONS);
  const { only, param = 'id' } = options;
  const { targets } = scope.context;
  const listPath = scope.resolve(path);
  const literals = listPath.split('/').filter((segment) => /^[^:*(){}?|]+$/.test(segment));

  const routes: Record<string, Route> = {};
  for (const action of ACTIONS.filter((name) => only?.includes(name) ?? true)) {
    const target = only ? targets.require(gateway, action) : targets.find(gateway, action);
    if (target.actions.length === 0) continue;
    const { methods, onItem } = ROUTES[action];
    const routePath = onItem ? joinPaths(listPath, `/:${param}`) : listPath;
    const declarations = methods.map((method) => scope.declare(method, routePath, target));
    routes[action] = new RouteHandle(declarations, scope).name([...literals, action].join('.'));
  }
  if (Object.keys(routes).length > 0) return routes;
  throw new ConfigError(
    'action_unknown',
    `No controller of ${show(gateway)} has an action for the resource ${show(path)}. Add one of: ${ACTIONS.join(', ')}.`,
  );
}
