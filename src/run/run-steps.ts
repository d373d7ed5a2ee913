import type { NextFunction, Request, Response } from 'express';
import { withStatements } from './version-statement';
import { isErrorStep, type Step } from '../support/steps';
import { attempt } from '../support/values';

/**
 * As an Express route does, but a rejection reaches `next` on Express 4 too. With an `error`, it
 * starts at the first error middleware.
 */
export function runSteps(
  steps: readonly Step[],
  req: Request,
  res: Response,
  done: NextFunction,
  error?: unknown,
): void {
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
    const call = (): unknown =>
      isErrorStep(due) ? due(signal, req, res, next) : due(req, res, next);
    attempt(() => withStatements(req, call), next);
  };
  next(error);
}
