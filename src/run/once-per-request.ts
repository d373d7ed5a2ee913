import { isDeepStrictEqual } from 'node:util';
import type { Request, RequestHandler } from 'express';
import { isErrorStep, type Step, withNameOf } from '../support/steps';
import { RouteRun } from './route-run';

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
    const passed = RouteRun.of(req)?.passed;
    const circumstances = circumstancesOf(req);
    if (!passed?.has(key) || !isDeepStrictEqual(passed.get(key), circumstances)) {
      return step(req, res, (signal?: unknown) => {
        if (!signal) passed?.set(key, circumstances);
        next(signal);
      });
    }
    next();
  };
  return withNameOf(step, once);
}
