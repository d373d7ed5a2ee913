import type { NextFunction, Request, Response } from 'express';
import { nestPassage } from '../paths/passage';
import { onHookFailure } from '../releases/hook-failure';
import { assignRelease, createRelease } from '../releases/release';
import { ReplyInterceptor } from '../releases/reply-interceptor';
import { keepStatementsInEvents } from '../releases/version-statement';
import { isErrorStep } from '../support/steps';
import type { Plan } from '../table/model';
import { runSteps } from './run-steps';
import type { Visit } from './visit';

/** Takes a request into a plan's route, through its steps, and out again to `next`. */
export function runPlan({ req, res, match }: Visit, plan: Plan, next: NextFunction): void {
  const inRoute = (leave: NextFunction): void => {
    assignRelease(req, plan.release);
    ReplyInterceptor.of(req)?.recover();
    if (plan.release.changes.length === 0) runSteps(plan.steps, req, res, afterReply(req, leave));
    else runWithChanges(plan, req, res, leave);
  };
  nestPassage(match.prefix?.prefix.enter, plan.path.enter)(req, res, inRoute, next);
}

function runWithChanges(
  { steps, release }: Plan,
  req: Request,
  res: Response,
  leave: NextFunction,
): void {
  if (release.hasReplyHooks) ReplyInterceptor.install(req, res);
  if (release.statements.size > 0) {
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
    if (signal === 'route') assignRelease(req, createRelease([], release.instances));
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
