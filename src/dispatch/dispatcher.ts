import type { NextFunction, RequestHandler } from 'express';
import { ApiError } from '../errors/api-error';
import { brownoutEnd } from '../lifecycle/policy';
import { andThen, attempt } from '../support/values';
import { choosePlans } from '../table/choose';
import type { Plan } from '../table/model';
import type { RouteTable } from '../table/route-table';
import type { KnownVersion } from '../version/known-versions';
import { answerOptions } from './allow';
import { useDictionaryMode } from './dictionary-mode';
import { announce, protectFromCaches, setVersionLists } from './headers';
import { routeNotInVersion, routeSunset, versionInBrownout, versionSunset } from './refusals';
import { publishWhenEnded } from './request-event';
import { resolveVersion } from './resolve-version';
import { runPlan } from './run-plan';
import { startRequest, type RequestContext, requestContexts } from './request-context';

/** The middleware that serves one block of routes: route → version → lifecycle → plan. */
export function createDispatcher(table: RouteTable, block: number): RequestHandler {
  return function lapiv(req, res, next) {
    const match = table.finder.find(req.method, req.path);
    if (!match?.routes.some((route) => route.block === block)) {
      next();
      return;
    }
    if (req.method === 'OPTIONS') {
      answerOptions(match.routes, req, res, next);
      return;
    }

    const earlier = requestContexts.get(req);
    if (earlier?.version && earlier.table === table && earlier.url === req.url) {
      serve(earlier, earlier.version, block, next);
      return;
    }
    if (!earlier) {
      useDictionaryMode(req, res);
      publishWhenEnded(req, res);
    }
    admit(startRequest(table, match, req, res), block, next);
  };
}

function admit(context: RequestContext, block: number, next: NextFunction): void {
  protectFromCaches(context);
  const proceed = (outcome: KnownVersion | ApiError): void => {
    const refusal = outcome instanceof ApiError ? outcome : enterVersion(context, outcome);
    if (refusal) turnAway(context, refusal, next);
    else serve(context, outcome as KnownVersion, block, next);
  };
  attempt(() => andThen(resolveVersion(context), proceed), next);
}

/** Makes it the request's version. Gives a refusal if the version is switched off. */
function enterVersion(context: RequestContext, version: KnownVersion): ApiError | undefined {
  const { req, res, table, now } = context;
  context.version = version;
  announce(context, table.versions.noticeOf(version));
  req.apiVersion = version.apiVersion;
  res.setHeader('X-API-Version', version.text);
  if (table.settings.reportVersions) setVersionLists(context);

  const policy = table.versions.policyOf(version);
  if (!policy) return undefined;
  if (policy.sunsetAt <= now) return versionSunset(context, version, policy.sunsetAt);
  const end = brownoutEnd(policy, now);
  if (end === undefined) return undefined;
  res.setHeader('Retry-After', Math.ceil((end - now) / 1000));
  return versionInBrownout(context, version, end);
}

function serve(
  context: RequestContext,
  version: KnownVersion,
  block: number,
  next: NextFunction,
): void {
  const plans = choosePlans(context.match, version);
  const inThisBlock = plans.filter((plan) => plan.route.block === block);
  if (plans.length === 0) turnAway(context, routeNotInVersion(context, version), next);
  else tryInTurn(context, version, inThisBlock, next);
}

function tryInTurn(
  context: RequestContext,
  version: KnownVersion,
  plans: readonly Plan[],
  next: NextFunction,
): void {
  const [plan] = plans;
  if (!plan) {
    next();
    return;
  }
  context.plan = plan;
  announce(context, context.table.noticeOf(plan.route, version));
  if (context.notice && context.notice.sunsetAt <= context.now) {
    turnAway(context, routeSunset(context.notice.sunsetAt), next);
    return;
  }
  runPlan(context, plan, (signal?: unknown) => {
    if (signal) next(signal);
    else tryInTurn(context, version, plans.slice(1), next);
  });
}

function turnAway(context: RequestContext, error: ApiError, next: NextFunction): void {
  const { req, res, table } = context;
  attempt(() => {
    setVersionLists(context);
    return table.settings.refuse(error, req, res, next);
  }, next);
}
