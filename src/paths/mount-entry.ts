import type { NextFunction, Request, RouterOptions } from 'express';
import { createSubRouter, type SubRouter } from './sub-router';
import { parameterNames, tokenize } from './tokens';

/** Gives a request the parameters of a mount's path, and leaves `req.url` and `req.baseUrl` as they are. */
export function createMountEntry(path: string, options: RouterOptions): SubRouter {
  const throughPath = createSubRouter(options, (router, handler) => router.use(path, handler));
  const enter: SubRouter = (_req, _res, inside, next) => {
    inside((signal?: unknown) => {
      next(signal === 'route' ? undefined : signal);
    });
  };
  if (parameterNames(tokenize(path)).length === 0) return enter;

  return function enterWithParams(req, res, inside, next) {
    let params: Request['params'] | undefined;
    const noteParams = (leave: NextFunction): void => {
      ({ params } = req);
      leave();
    };
    throughPath(req, res, noteParams, (error?: unknown) => {
      if (!params) {
        next(error);
        return;
      }
      const outer = req.params;
      req.params = params;
      enter(req, res, inside, (signal?: unknown) => {
        req.params = outer;
        next(signal);
      });
    });
  };
}
