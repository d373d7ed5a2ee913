import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express';
import type { ApiError } from '../errors/api-error';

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

/** The route table, and the request hooks, know middleware by its name. */
export function withNameOf<T extends Step>(original: Step, wrapper: T): T {
  return Object.defineProperty(wrapper, 'name', { value: original.name });
}
