import { type NextFunction, type Request, type Response, Router } from 'express';
import type { Method } from '../paths/route-path';
import { cached, unique } from '../support/values';
import type { TableRoute } from '../table/model';

const routersByMethods = new Map<string, Router>();

/** Answers OPTIONS. A router with the same methods does it, so the reply is Express's own. */
export function answerOptions(
  routes: readonly TableRoute[],
  req: Request,
  res: Response,
  next: NextFunction,
): void {
  const methods = unique(
    routes.filter((route) => route.isReleased).flatMap(({ path }) => path.methods),
  );
  const router = cached(routersByMethods, methods.join(), () =>
    methods.reduce(
      (each, method) => each[method.toLowerCase() as Lowercase<Method>](/^/, () => undefined),
      Router(),
    ),
  );
  router(req, res, next);
}
