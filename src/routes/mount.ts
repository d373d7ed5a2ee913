import type { NextFunction, Request, Response } from 'express';
import { ConfigError, show } from '../errors/config-error';
import { isClass } from '../support/classes';
import type { Step } from '../support/steps';
import { isRecord } from '../support/values';
import { checkDistinct, Version } from '../version/version';
import type { Action, Target } from './declaration';

const PARSER_ADVICE =
  'To accept such a body here, the server must put its parser in route.use(), before route.mount().';

/** What `route.mount()` serves: one router in every version, or a map from version to router. */
export function mountTarget(given: unknown, owner: string, fallback: boolean): Target {
  if (!isRecord(given))
    return { gateway: undefined, actions: [actionOf([routerOf(given, owner)])] };

  const entries = Object.entries(given)
    .map(([key, router]) => ({
      version: Version.declared(key, owner),
      router: routerOf(router, `Version ${key} of ${owner}`),
    }))
    .sort((a, b) => a.version.compare(b.version));
  if (entries.length === 0) routerOf(given, owner);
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

function actionOf(newestFirst: readonly Step[], routerVersion?: Version): Action {
  const run = [...new Set(newestFirst), decline];
  const chain = { before: [], run, parserAdvice: PARSER_ADVICE };
  return { controller: undefined, name: undefined, routerVersion, prepare: () => chain };
}

/** No router has answered, so the later routes get the request as it came. */
function decline(_req: Request, _res: Response, next: NextFunction): void {
  next('route');
}

function routerOf(value: unknown, owner: string): Step {
  if (typeof value === 'function' && value.length < 4 && !isClass(value)) return value as Step;
  throw new ConfigError(
    'route_invalid',
    `${owner} got ${show(value)}. Write route.mount('/users', usersRouter), or route.mount('/users', { 1: usersV1, 2: usersV2 }).`,
  );
}
