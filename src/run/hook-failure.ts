import type { Request } from 'express';
import { RequestSlot } from '../support/request-slot';

type Handler = (error: unknown) => void;

const handlers = new RequestSlot<Handler | undefined>('hookFailure');

/** Says where a hook's error goes while the request is inside its route. */
export function onHookFailure(req: Request, handler: Handler | undefined): void {
  handlers.set(req, handler);
}

/** Outside the route, as for the reply of the app's error handler, it goes to the current router. */
export function takeHookFailureHandler(req: Request): Handler | undefined {
  const handler = handlers.get(req) ?? req.next;
  handlers.set(req, undefined);
  return handler;
}
