import type { NextFunction } from 'express';
import { nestSubRouter } from '../paths/sub-router';
import { RouteRun } from '../run/route-run';
import type { Plan } from '../table/model';
import type { RequestContext } from './request-context';

/**
 * Takes a request into a plan's route, through its stages, and out again to `next`. `candidates`
 * are all plans that match, since a later one may get the request after that.
 */
export function runPlan(
  { req, res, match }: RequestContext,
  plan: Plan,
  candidates: readonly Plan[],
  next: NextFunction,
): void {
  const inRoute = (leave: NextFunction): void => {
    new RouteRun(plan, req, res, leave).start(candidates.some(editsReplies));
  };
  nestSubRouter(match.prefix?.prefix.enter, plan.path.enter)(req, res, inRoute, next);
}

function editsReplies({ changeSet }: Plan): boolean {
  return changeSet.replyEdits.length > 0;
}
