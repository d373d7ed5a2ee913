import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express';
import type { ApiError } from '../errors/api-error';

/** One piece of work on a request: an Express middleware, or an error middleware. */
export type Step = RequestHandler | ErrorRequestHandler;

/** An Express middleware or route handler. It may declare a narrower type for `req` or `res`. */
export type Handler<Params = Request['params']> = {
  // The parameters of a method are compared less strictly than those of a function.
  handle(req: Request<Params>, res: Response, next: NextFunction): unknown;
}['handle'];

/** Answers a request with a refusal. */
export type Refuse = (error: ApiError, req: Request, res: Response, next: NextFunction) => unknown;

export function isErrorStep(step: Step): step is ErrorRequestHandler {
  return step.length === 4;
}

/** The route table, and the request hooks, know middleware by its name. */
export function withNameOf<T extends Step>(original: Step, wrapper: T): T {
  return Object.defineProperty(wrapper, 'name', { value: original.name });
}
