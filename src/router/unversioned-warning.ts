import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { show } from '../errors/config-error';
import { isErrorStep, type Step, withNameOf } from '../support/steps';
import { findModel } from '../table/registry';
import { asArgument, type UsePath } from './use-paths';

/**
 * `step` for the way behind a version prefix. A router there looks versioned and is not, so its
 * first answer emits a warning.
 */
export function warnIfRouterAnswers(step: Step, paths: readonly UsePath[]): Step {
  if (!isRouter(step) || findModel(step)) return step;
  let hasWarned = false;

  return withNameOf(step, (req: Request, res: Response, next: NextFunction): unknown => {
    if (hasWarned) return step(req, res, next);
    const warn = (): void => {
      if (hasWarned || !res.headersSent) return;
      hasWarned = true;
      const path = show(asArgument(paths));
      process.emitWarning(
        `The router in apiRouter.use(${path}, router) has answered a path that has a version in it. It gives the same answer in every version, and no change or sunset applies to it. To version it, write apiRouter.lapiv((route) => route.mount(${path}, router)).`,
        { code: 'LAPIV_ROUTER_UNVERSIONED' },
      );
    };
    res.once('close', warn);
    return step(req, res, (signal?: unknown) => {
      if (!res.headersSent) res.off('close', warn);
      next(signal);
    });
  });
}

function isRouter(step: Step): step is RequestHandler {
  return !isErrorStep(step) && ['route', 'use', 'param'].every((method) => method in step);
}
