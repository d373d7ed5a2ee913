import type { NextFunction, Request, RequestHandler, RequestParamHandler, Response } from 'express';
import { RequestSlot } from '../support/request-slot';
import { cached } from '../support/values';

interface Call {
  readonly given: string;
  /** What the callback left in `req.params`, and what it passed to `next`. */
  readonly left: Request['params'][string] | undefined;
  readonly signal: unknown;
}

const calls = new RequestSlot<Map<object, Call>>('paramCalls');

/** An `apiRouter.param()` callback. As in Express, it runs once a request for each value. */
export function paramStep(name: string, callback: RequestParamHandler): RequestHandler {
  return function param(req: Request, res: Response, next: NextFunction): unknown {
    const value = req.params[name];
    const given = JSON.stringify(value);
    const made = cached(calls, req, () => new Map());
    const earlier = made.get(param);
    if (value !== undefined && earlier?.given !== given) {
      const proceed = (signal?: unknown): void => {
        made.set(param, { given, left: req.params[name], signal });
        next(signal);
      };
      return callback(req, res, proceed, value, name);
    }
    if (value !== undefined && earlier?.left !== undefined) req.params[name] = earlier.left;
    next(value === undefined ? undefined : earlier?.signal);
  };
}
