import { isDeepStrictEqual } from 'node:util';
import type { Request, RequestHandler, RequestParamHandler } from 'express';
import { RequestSlot } from '../support/request-slot';
import { cached } from '../support/values';

type Value = Request['params'][string];

interface Call {
  /** The value in the path. */
  readonly given: Value;
  /** What the callback left in `req.params`, and what it passed to `next`. */
  readonly left: Value | undefined;
  readonly signal: unknown;
}

/** The last call of each callback, and the last for each name. */
const calls = new RequestSlot<Map<RequestHandler | string, Call>>('paramCalls');

/** An `apiRouter.param()` callback. As in Express, it runs once a request for each value. */
export function paramStep(name: string, callback: RequestParamHandler): RequestHandler {
  return function param(req, res, next): unknown {
    const made = cached(calls, req, () => new Map());
    const previous = made.get(name);
    // Each callback gets the path's text, even if the one before has converted it.
    const given =
      previous && previous.left === req.params[name] ? previous.given : req.params[name];
    if (given === undefined) {
      next();
      return;
    }
    const proceed = (signal?: unknown): void => {
      const call = { given, left: req.params[name], signal };
      made.set(param, call).set(name, call);
      next(signal);
    };

    const earlier = made.get(param);
    if (!earlier || !isDeepStrictEqual(earlier.given, given))
      return callback(req, res, proceed, given, name);
    if (earlier.left !== undefined) req.params[name] = earlier.left;
    proceed(earlier.signal);
  };
}
