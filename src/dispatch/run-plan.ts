import type { NextFunction, Request, Response } from 'express';
import { assignRelease, createRelease } from '../releases/release';
import { ReplyInterceptor } from '../releases/reply-interceptor';
import { keepStatementsInEvents, withStatements } from '../releases/version-statement';
import { isErrorStep, type Step } from '../support/steps';
import { attempt } from '../support/values';
import type { Plan } from '../table/model';
import type { Visit } from './visit';

/** Takes a request into a plan's route, through its steps, and out again to `next`. */
export function runPlan({ req, res, match }: Visit, plan: Plan, next: NextFunction): void {
  const enterRoute = (done: NextFunction): void => {
    plan.path.enter(
      req,
      res,
      (leave) => {
        runInRoute(plan, req, res, leave);
      },
      done,
    );
  };
  if (!match.prefix) {
    enterRoute(next);
    return;
  }
  const { params } = req;
  const insidePrefix = (leave: NextFunction): void => {
    // The version's parameter is ours, and mergeParams would pass it on.
    req.params = params;
    enterRoute(leave);
  };
  match.prefix.prefix.enter(req, res, insidePrefix, next);
}

function runInRoute(
  { steps, release }: Plan,
  req: Request,
  res: Response,
  leave: NextFunction,
): void {
  assignRelease(req, release);
  if (release.hasReplyHooks) ReplyInterceptor.install(req, res);
  if (release.statements.size > 0) {
    keepStatementsInEvents(req, req);
    keepStatementsInEvents(req, res);
  }

  const resume = (signal?: unknown): void => {
    // The route has declined the request, so its changes do not apply to whatever answers.
    if (signal === 'route') assignRelease(req, createRelease([], release.instances));
    leave(signal);
  };
  runSteps(steps, req, res, (signal?: unknown) => {
    const interceptor = ReplyInterceptor.of(req);
    if (interceptor) interceptor.leave(signal, resume);
    else resume(signal);
  });
}

/** As an Express route does, but a rejection reaches `next` on Express 4 too. */
function runSteps(steps: readonly Step[], req: Request, res: Response, done: NextFunction): void {
  let position = 0;
  const next = (signal?: unknown): void => {
    if (signal === 'route' || signal === 'router') position = steps.length;
    let step = steps[position++];
    while (step && isErrorStep(step) !== Boolean(signal)) step = steps[position++];
    if (!step) {
      done(signal);
      return;
    }
    const due = step;
    attempt(
      () =>
        withStatements(req, () =>
          isErrorStep(due) ? due(signal, req, res, next) : due(req, res, next),
        ),
      next,
    );
  };
  next();
}
