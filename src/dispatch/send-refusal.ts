import type { Request, Response } from 'express';
import type { ApiError } from '../errors/api-error';
import { RouteRun } from '../run/route-run';
import type { Refuse } from '../support/steps';
import { forbidStoring } from './cache-control';
import { requestContexts } from './request-context';

/** Answers refusals with the app's `onError`, or else with a problem document. */
export function createRefuse(onError: Refuse = sendProblem): Refuse {
  return function refuse(error, req, res, next) {
    const run = RouteRun.of(req);
    if (run) run.error = error;
    // A bare next() must not resume the route that refused, so it leaves the router.
    return onError(error, req, res, (signal?: unknown) => {
      if (signal) next(signal);
      else next('router');
    });
  };
}

/** RFC 9457 */
function sendProblem(error: ApiError, req: Request, res: Response): void {
  const context = requestContexts.get(req);
  if (context) context.isRefused = true;
  res.status(error.status).type('application/problem+json');
  forbidStoring(res);
  res.json(error.toJSON());
}
