import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express';
import type { ApiError } from '../errors/api-error';
import { RequestSlot } from './request-slot';
import { cached } from './values';

/** One piece of work on a request: an Express middleware, or an error middleware. */
export type Step = RequestHandler | ErrorRequestHandler;

/** Answers a request with a refusal. */
export type Refuse = (error: ApiError, req: Request, res: Response, next: NextFunction) => unknown;

export function isErrorStep(step: Step): step is ErrorRequestHandler {
  return step.length === 4;
}

const passedKeys = new RequestSlot<Set<object>>('passed');

/** Skips `step` once the request has passed a step with this key, as on an earlier route. */
export function oncePerRequest(key: object, step: Step): Step {
  if (isErrorStep(step)) return step;
  return function once(req: Request, res: Response, next: NextFunction): unknown {
    const passed = cached(passedKeys, req, () => new Set());
    if (!passed.has(key)) {
      return step(req, res, (signal?: unknown) => {
        if (!signal) passed.add(key);
        next(signal);
      });
    }
    next();
  };
}

export function onlyWhen(isDue: (req: Request) => boolean, step: Step): Step {
  if (isErrorStep(step)) return step;
  return function whenDue(req: Request, res: Response, next: NextFunction): unknown {
    if (isDue(req)) return step(req, res, next);
    next();
  };
}
