import type { NextFunction, Request, Response } from 'express';
import { isErrorStep, type Step } from '../support/steps';
import { attempt } from '../support/promises';
import { withStatements } from './version-statement';

/** Calls one middleware. A throw or a rejection reaches `next`, on Express 4 too. */
export function callStep(
  step: Step,
  error: unknown,
  req: Request,
  res: Response,
  next: NextFunction,
): void {
  const call = (): unknown =>
    isErrorStep(step) ? step(error, req, res, next) : step(req, res, next);
  attempt(() => withStatements(req, call), next);
}

/** Runs middleware in turn, as Express does. With an `error`, it starts at the first error middleware. */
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
    if (step) callStep(step, signal, req, res, next);
    else done(signal);
  };
  next(error);
}
