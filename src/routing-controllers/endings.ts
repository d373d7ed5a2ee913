import type { NextFunction, Request, Response } from 'express';
import { isAnswered, RouteRun } from '../run/route-run';
import { RequestSlot } from '../support/request-slot';
import type { Step } from '../support/steps';

/** How the action has ended, as the driver saw it. */
export const outcomes = new RequestSlot<'succeeded' | 'failed' | 'sentError'>('outcome');

/** routing-controllers calls `next` after it has answered, which the app's later handlers must not see. */
export const ENDINGS: readonly Step[] = [
  function endAfterSuccess(req: Request, res: Response, next: NextFunction) {
    if (outcomes.get(req) !== 'succeeded' && !isAnswered(req, res)) next();
  },
  function endAfterError(error: unknown, req: Request, res: Response, next: NextFunction) {
    // A reply that has only begun can be ended by Express alone, which cuts the connection.
    const isWhole =
      outcomes.get(req) === 'sentError' || res.writableEnded || RouteRun.of(req)?.reply?.isHeld;
    if (!res.headersSent || !isWhole) next(error);
  },
];
