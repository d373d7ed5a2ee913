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
import { startVisit, type Visit, visits } from './visit';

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

    const earlier = visits.get(req);
    if (earlier?.version && earlier.table === table && earlier.url === req.url) {
      serve(earlier, earlier.version, block, next);
      return;
    }
    if (!earlier) {
      useDictionaryMode(req, res);
      publishWhenEnded(req, res);
    }
    admit(startVisit(table, match, req, res), block, next);
  };
}

function admit(visit: Visit, block: number, next: NextFunction): void {
  protectFromCaches(visit);
  const proceed = (outcome: KnownVersion | ApiError): void => {
    const refusal = outcome instanceof ApiError ? outcome : enterVersion(visit, outcome);
    if (refusal) turnAway(visit, refusal, next);
    else serve(visit, outcome as KnownVersion, block, next);
  };
  attempt(() => andThen(resolveVersion(visit), proceed), next);
}

/** Makes it the request's version. Gives a refusal if the version is switched off. */
function enterVersion(visit: Visit, version: KnownVersion): ApiError | undefined {
  const { req, res, table, now } = visit;
  visit.version = version;
  announce(visit, table.versions.noticeOf(version));
  req.apiVersion = version.apiVersion;
  res.setHeader('X-API-Version', version.text);
  if (table.settings.reportVersions) setVersionLists(visit);

  const policy = table.versions.policyOf(version);
  if (!policy) return undefined;
  if (policy.sunsetAt <= now) return versionSunset(visit, version, policy.sunsetAt);
  const end = brownoutEnd(policy, now);
  if (end === undefined) return undefined;
  res.setHeader('Retry-After', Math.ceil((end - now) / 1000));
  return versionInBrownout(visit, version, end);
}

function serve(visit: Visit, version: KnownVersion, block: number, next: NextFunction): void {
  const plans = choosePlans(visit.match, version);
  const inThisBlock = plans.filter((plan) => plan.route.block === block);
  if (plans.length === 0) turnAway(visit, routeNotInVersion(visit, version), next);
  else tryInTurn(visit, version, inThisBlock, next);
}

function tryInTurn(
  visit: Visit,
  version: KnownVersion,
  plans: readonly Plan[],
  next: NextFunction,
): void {
  const [plan] = plans;
  if (!plan) {
    next();
    return;
  }
  visit.plan = plan;
  announce(visit, visit.table.noticeOf(plan.route, version));
  if (visit.notice && visit.notice.sunsetAt <= visit.now) {
    turnAway(visit, routeSunset(visit.notice.sunsetAt), next);
    return;
  }
  runPlan(visit, plan, (signal?: unknown) => {
    if (signal) next(signal);
    else tryInTurn(visit, version, plans.slice(1), next);
  });
}

function turnAway(visit: Visit, error: ApiError, next: NextFunction): void {
  const { req, res, table } = visit;
  attempt(() => {
    setVersionLists(visit);
    return table.settings.refuse(error, req, res, next);
  }, next);
}
