import type { NextFunction, Request, Response } from 'express';
import { runSteps } from '../run/run-steps';
import { createSubRouter, nestSubRouter, type SubRouter } from '../paths/sub-router';
import { parameterNames, tokenize } from '../paths/tokens';
import { isErrorStep, type Step, withNameOf } from '../support/steps';
import type { RouteTable } from '../table/route-table';
import { warnIfRouterAnswers } from './unversioned-warning';
import {
  asArgument,
  literalHeadOf,
  matchesAnyStart,
  startsWithParameter,
  type UsePath,
} from './use-paths';

/** How a request gets to the middleware, or undefined if it cannot match. */
type Way = (req: Request) => SubRouter | undefined;

/**
 * The arguments for `router.use()` that mount one middleware on its paths, and on the same paths
 * behind a version prefix: a guard on `/admin` must hold for `/v1/admin`.
 */
export function layersOf(paths: readonly UsePath[], step: Step, table: RouteTable): unknown[][] {
  const ordinary = paths.filter((path) => !startsWithParameter(path));
  const byParameter = paths.filter(startsWithParameter);
  const prefixable = paths.filter((path) => !matchesAnyStart(path));
  const layers: unknown[][] = ordinary.length > 0 ? [[asArgument(ordinary), step]] : [];
  if (prefixable.length === 0) return layers;

  const ranBehindPrefix = new WeakSet<Request>();
  const noteRun = (req: Request): unknown => byParameter.length > 0 && ranBehindPrefix.add(req);
  const prefixed = warnIfRouterAnswers(step, prefixable);
  layers.push([layerOn(behindPrefix(prefixable, table), prefixable, prefixed, table, noteRun)]);
  if (byParameter.length === 0) return layers;

  // /:org must not get "v1" as well as the real value. /:version/admin must still get it.
  const toPaths = subRouterFor(byParameter, table);
  const asWritten: Way = (req) =>
    ranBehindPrefix.delete(req) && table.finder.find(req.method, req.path)?.prefix
      ? undefined
      : toPaths;
  return [...layers, [layerOn(asWritten, byParameter, step, table)]];
}

function behindPrefix(paths: readonly UsePath[], table: RouteTable): Way {
  const toPaths = subRouterFor(paths, table);
  const heads = paths.map(literalHeadOf);
  return ({ path }) => {
    const match = table.settings.drivers.matchPrefix(path);
    if (!match) return undefined;
    // Most requests are for other paths, and are spared the way through two routers.
    const rest = path.slice(match.text.length).replace(/^\/+/, '').toLowerCase();
    return heads.some((head) => rest.startsWith(head))
      ? nestSubRouter(match.prefix.enter, toPaths)
      : undefined;
  };
}

function subRouterFor(paths: readonly UsePath[], table: RouteTable): SubRouter {
  return createSubRouter(table.settings.routerOptions, (router, handler) =>
    router.use(asArgument(paths), handler),
  );
}

function layerOn(
  way: Way,
  paths: readonly UsePath[],
  step: Step,
  table: RouteTable,
  onRun?: (req: Request) => unknown,
): Step {
  const declared = paths.flatMap((path) =>
    typeof path === 'string' ? parameterNames(tokenize(path)) : [],
  );

  const run = (error: unknown, req: Request, res: Response, next: NextFunction): void => {
    const subRouter = way(req);
    if (!subRouter) {
      next(error);
      return;
    }
    let hasRun = false;
    const inside = (leave: NextFunction): void => {
      hasRun = true;
      onRun?.(req);
      const names = Object.keys(req.params).filter((name) => declared.includes(name));
      runSteps([...table.paramSteps(names), step], req, res, leave, error);
    };
    subRouter(req, res, inside, (signal?: unknown) => {
      next(hasRun ? signal : (error ?? signal));
    });
  };
  const withoutError = (req: Request, res: Response, next: NextFunction): void => {
    run(undefined, req, res, next);
  };
  return withNameOf(step, isErrorStep(step) ? run : withoutError);
}
