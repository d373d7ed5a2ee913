import type { NextFunction, Request, Response } from 'express';
import { ConfigError, show } from '../errors/config-error';
import { createSubRouter, type SubRouter } from '../paths/sub-router';
import { runSteps } from '../run/run-steps';
import { isClass } from '../support/classes';
import type { Step } from '../support/steps';
import { isRecord, unique } from '../support/values';
import { checkDistinct, Version } from '../version/version';
import type { Action, Target } from './declaration';
import type { RouterContext } from './scope';

/** What `route.mount()` serves: one router in every version, or a map from version to router. */
export function mountTarget(
  path: string,
  given: unknown,
  { routerOptions, fallback }: RouterContext,
): Target {
  const owner = `route.mount('${path}')`;
  // Made at the first request, after the table has had Express judge the path.
  let subRouter: SubRouter | undefined;
  const enter = (): SubRouter =>
    (subRouter ??= createSubRouter(routerOptions, (router, handler) => router.use(path, handler)));
  const actionOf = (newestFirst: readonly Step[], routerVersion?: Version): Action => {
    const chain = { before: [], run: [mountStep(enter, unique(newestFirst))], isMount: true };
    return { controller: undefined, name: undefined, routerVersion, prepare: () => chain };
  };
  if (!isRecord(given) || Object.keys(given).length === 0)
    return { gateway: undefined, actions: [actionOf([routerOf(given, owner)])] };

  const entries = Object.entries(given)
    .map(([key, router]) => ({
      version: Version.declared(key, owner),
      router: routerOf(router, `Version ${key} of ${owner}`),
    }))
    .sort((a, b) => a.version.compare(b.version));
  checkDistinct(
    entries.map(({ version }) => version),
    owner,
  );

  const actions = entries.map((own) => {
    const serving = fallback
      ? entries.filter(({ version }) => version.mayServe(own.version))
      : [own];
    return actionOf(serving.map(({ router }) => router).reverse(), own.version);
  });
  return { gateway: undefined, actions };
}

/** Only here does the mount's path move to `req.baseUrl`, so that guards see what they see for a route. */
function mountStep(enter: () => SubRouter, routers: readonly Step[]): Step {
  return function mounted(req: Request, res: Response, next: NextFunction) {
    const { params } = req;
    const tryRouters = (leave: NextFunction): void => {
      // As param() callbacks have left them.
      req.params = params;
      runSteps(routers, req, res, leave);
    };
    enter()(req, res, tryRouters, (signal?: unknown) => {
      // If no router has answered, the later routes get the request as it came.
      next(signal ?? 'route');
    });
  };
}

function routerOf(value: unknown, owner: string): Step {
  if (typeof value === 'function' && value.length < 4 && !isClass(value)) return value as Step;
  throw new ConfigError(
    'route_invalid',
    `${owner} got ${show(value)}. Write route.mount('/users', usersRouter), or route.mount('/users', { 1: usersV1, 2: usersV2 }).`,
  );
}
