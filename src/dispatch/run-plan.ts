import type { NextFunction, Request, Response } from 'express';
import { nestSubRouter } from '../paths/sub-router';
import { onHookFailure } from '../run/hook-failure';
import { assignChangeSet, createChangeSet } from '../changes/change-set';
import { ReplyInterceptor } from '../run/reply-interceptor';
import { keepStatementsInEvents } from '../run/version-statement';
import { isErrorStep } from '../support/steps';
import type { Plan } from '../table/model';
import { runSteps } from '../run/run-steps';
import type { RequestContext } from './request-context';

/** Takes a request into a plan's route, through its steps, and out again to `next`. */
export function runPlan({ req, res, match }: RequestContext, plan: Plan, next: NextFunction): void {
  const inRoute = (leave: NextFunction): void => {
    assignChangeSet(req, plan.changeSet);
    ReplyInterceptor.of(req)?.recover();
    if (plan.changeSet.changes.length === 0) runSteps(plan.steps, req, res, afterReply(req, leave));
    else runWithChanges(plan, req, res, leave);
  };
  nestSubRouter(match.prefix?.prefix.enter, plan.path.enter)(req, res, inRoute, next);
}

function runWithChanges(
  { steps, changeSet }: Plan,
  req: Request,
  res: Response,
  leave: NextFunction,
): void {
  if (changeSet.hasReplyHooks) ReplyInterceptor.install(req, res);
  if (changeSet.statements.size > 0) {
    keepStatementsInEvents(req, req);
    keepStatementsInEvents(req, res);
  }
  // Error middleware gets a hook's error, but cannot resume the route with a half-made change.
  onHookFailure(req, (error) => {
    const done = (signal?: unknown): void => {
      leave(signal && signal !== 'route' ? signal : 'router');
    };
    runSteps(steps.filter(isErrorStep), req, res, done, error);
  });

  const resume = (signal?: unknown): void => {
    onHookFailure(req, undefined);
    // The route has declined the request, so its changes do not apply to whatever answers.
    if (signal === 'route') assignChangeSet(req, createChangeSet([], changeSet.instances));
    leave(signal);
  };
  runSteps(steps, req, res, afterReply(req, resume));
}

function afterReply(req: Request, leave: NextFunction): NextFunction {
  return (signal?: unknown) => {
    const interceptor = ReplyInterceptor.of(req);
    if (interceptor) interceptor.leave(signal, leave);
    else leave(signal);
  };
}
