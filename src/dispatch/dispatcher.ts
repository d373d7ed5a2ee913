import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { ApiError } from '../errors/api-error';
import { brownoutEnd } from '../lifecycle/policy';
import { attempt, isThenable } from '../support/promises';
import { choosePlans } from '../table/choose';
import type { TableRoute } from '../table/model';
import type { RouteTable } from '../table/route-table';
import type { KnownVersion } from '../version/known-versions';
import { answerOptions } from './allow';
import { useDictionaryMode } from './dictionary-mode';
import {
  announceDeprecation,
  announceVersion,
  protectFromCaches,
  setVersionLists,
  withdrawVersion,
} from './headers';
import { routeNotInVersion, routeSunset, versionInBrownout, versionSunset } from './refusals';
import { type RequestContext, requestContexts, startRequest } from './request-context';
import { publishWhenEnded } from './request-event';
import { resolveVersion } from './resolve-version';
import { runPlan } from './run-plan';

/** The routes that a request has yet to try: those of one layer, from a place in their order on. */
interface Remaining {
  readonly table: RouteTable;
  readonly layer: number;
  readonly from: number;
}

/** The middleware that serves one layer of routes: route → version → lifecycle → plan. */
export function createDispatcher(table: RouteTable, layer: number): RequestHandler {
  const all: Remaining = { table, layer, from: 0 };
  return function lapiv(req, res, next) {
    dispatch(all, req, res, next);
  };
}

function isAmong({ layer, from }: Remaining, route: TableRoute): boolean {
  return route.layer === layer && route.order >= from;
}

function dispatch(remaining: Remaining, req: Request, res: Response, next: NextFunction): void {
  const { table } = remaining;
  const match = table.finder.find(req.method, req.path);
  if (!match?.routes.some((route) => isAmong(remaining, route))) {
    next();
    return;
  }
  if (req.method === 'OPTIONS') {
    answerOptions(match.routes, req, res, next);
    return;
  }

  const earlier = requestContexts.get(req);
  if (earlier?.version && earlier.table === table && earlier.url === req.url) {
    // The method may have been rewritten.
    earlier.match = match;
    serve(earlier, earlier.version, remaining, next);
    return;
  }
  if (earlier) {
    withdrawVersion(earlier);
  } else {
    useDictionaryMode(req, res);
    publishWhenEnded(req, res);
  }

  const context = startRequest(table, match, req, res);
  protectFromCaches(context);
  const resolved = resolveVersion(context, earlier?.table === table ? earlier.version : undefined);
  if (isThenable(resolved)) {
    attempt(async () => {
      admit(context, await resolved, remaining, next);
    }, next);
  } else {
    admit(context, resolved, remaining, next);
  }
}

/** Makes it the request's version, and serves the request unless that version is switched off. */
function admit(
  context: RequestContext,
  resolved: KnownVersion | ApiError,
  remaining: Remaining,
  next: NextFunction,
): void {
  if (resolved instanceof ApiError) {
    refuse(context, resolved, next);
    return;
  }
  context.version = resolved;
  announceVersion(context, resolved);
  const refusal = lifecycleRefusal(context, resolved);
  if (refusal) refuse(context, refusal, next);
  else serve(context, resolved, remaining, next);
}

function lifecycleRefusal(context: RequestContext, version: KnownVersion): ApiError | undefined {
  const { res, table, now } = context;
  const policy = table.versions.policyOf(version);
  if (!policy) return undefined;
  if (policy.sunsetAt <= now) return versionSunset(context, version, policy.sunsetAt);

  const end = brownoutEnd(policy, now);
  if (end === undefined) return undefined;
  // A brownout that lasts until the sunset leaves nothing to retry.
  if (end >= policy.sunsetAt) return versionSunset(context, version);
  res.setHeader('Retry-After', Math.ceil((end - now) / 1000));
  return versionInBrownout(context, version, end);
}

function serve(
  context: RequestContext,
  version: KnownVersion,
  remaining: Remaining,
  next: NextFunction,
): void {
  const { req, res, table, match, now } = context;
  const plans = choosePlans(match, version);
  const plan = plans.find(({ route }) => isAmong(remaining, route));
  if (!plan) {
    if (plans.length > 0) next();
    else refuse(context, routeNotInVersion(context, version), next);
    return;
  }

  context.plan = plan;
  const deprecation = table.deprecationOf(plan.route, version);
  announceDeprecation(context, deprecation);
  if (deprecation && deprecation.sunsetAt <= now) {
    refuse(context, routeSunset(deprecation.sunsetAt), next);
    return;
  }

  runPlan(context, plan, plans, function afterRoute(signal?: unknown) {
    if (signal) {
      next(signal);
      return;
    }
    // As in Express, the later routes are matched against the URL and method as they are now.
    const later = {
      ...remaining,
      from: plan.route.order + 1 + (plan.route.declaration.laterPaths ?? 0),
    };
    attempt(() => {
      dispatch(later, req, res, next);
    }, next);
  });
}

function refuse(context: RequestContext, error: ApiError, next: NextFunction): void {
  const { req, res, table } = context;
  setVersionLists(context);
  attempt(() => table.settings.refuse(error, req, res, next), next);
}
