import { isDeepStrictEqual } from 'node:util';
import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express';
import type { ApiError } from '../errors/api-error';
import { RequestSlot } from './request-slot';
import { cached } from './values';

/** One piece of work on a request: an Express middleware, or an error middleware. */
export type Step = RequestHandler | ErrorRequestHandler;

/** An Express middleware. Declared as a method, it also takes one with a narrower `req` or `res`. */
export type Handler<Params = Request['params']> = {
  handle(req: Request<Params>, res: Response, next: NextFunction): unknown;
}['handle'];

/** Answers a request with a refusal. */
export type Refuse = (error: ApiError, req: Request, res: Response, next: NextFunction) => unknown;

export function isErrorStep(step: Step): step is ErrorRequestHandler {
  return step.length === 4;
}

const passedSteps = new RequestSlot<Map<unknown, unknown>>('passed');

/**
 * Skips `step` once the request has passed a step with this key, as on an earlier route, and in
 * the same circumstances.
 */
export function oncePerRequest(
  key: unknown,
  step: Step,
  circumstancesOf: (req: Request) => unknown = () => true,
): Step {
  if (isErrorStep(step)) return step;
  const once: RequestHandler = (req, res, next) => {
    const passed = cached(passedSteps, req, () => new Map());
    const circumstances = circumstancesOf(req);
    if (!passed.has(key) || !isDeepStrictEqual(passed.get(key), circumstances)) {
      return step(req, res, (signal?: unknown) => {
        if (!signal) passed.set(key, circumstances);
        next(signal);
      });
    }
    next();
  };
  return withNameOf(step, once);
}

/** The route table, and the request hooks, know middleware by its name. */
export function withNameOf<T extends Step>(original: Step, wrapper: T): T {
  return Object.defineProperty(wrapper, 'name', { value: original.name });
}
