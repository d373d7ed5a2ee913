import type { NextFunction, Request, Response } from 'express';
import type { VersionPrefix } from '../paths/version-prefix';
import { isErrorStep, type Step } from '../support/steps';

export type UsePath = string | RegExp;

const PARAMETER = 'lapivVersion';

/** Splits the arguments of `router.use()` as Express does. */
export function readUseArguments(args: readonly unknown[]): { paths: UsePath[]; steps: Step[] } {
  const first = [args[0]].flat(Infinity);
  const hasPaths = typeof first[0] !== 'function';
  return {
    paths: hasPaths ? (first as UsePath[]) : ['/'],
    steps: args.slice(hasPaths ? 1 : 0).flat(Infinity) as Step[],
  };
}

/**
 * The arguments with which `router.use()` runs the same middleware behind a version prefix, so
 * that a guard on `/admin` holds for `/v1/admin`. None if it already runs there.
 */
export function behindPrefix(
  paths: readonly UsePath[],
  steps: readonly Step[],
  prefix: VersionPrefix,
): unknown[] | undefined {
  if (paths.some(matchesAnyStart)) return undefined;
  const all = paths.map((path) => prefixed(path, prefix));
  // Express 4 drops the flags of a regular expression in a list.
  return [all.length === 1 ? all[0] : all, steps.map((step) => ifVersioned(step, prefix))];
}

function matchesAnyStart(path: UsePath): boolean {
  return typeof path === 'string' && /^\/?(?:$|\{?\/?\*)/.test(path);
}

function prefixed(path: UsePath, prefix: VersionPrefix): UsePath {
  if (typeof path === 'string') return prefix.asExpressPath(PARAMETER) + path;
  // The lookbehind stands for ^, which may be in each of several alternatives.
  const source = path.source.replace(/\\.|\[(?:\\.|[^\]])*\]|\^/g, (token) =>
    token === '^' ? `(?<=^${prefix.anyCaseSource})` : token,
  );
  return new RegExp(`^${prefix.anyCaseSource}(?=/|$)(?:${source})`, path.flags);
}

/** Express's parameter also matches `/videos`, which is no version. */
function ifVersioned(step: Step, prefix: VersionPrefix): Step {
  const isVersioned = (req: Request): boolean => {
    const text = req.params[PARAMETER];
    Reflect.deleteProperty(req.params, PARAMETER);
    return typeof text !== 'string' || prefix.acceptsParameter(text);
  };
  if (isErrorStep(step)) {
    return function versionedErrorMiddleware(
      error: unknown,
      req: Request,
      res: Response,
      next: NextFunction,
    ): unknown {
      if (isVersioned(req)) return step(error, req, res, next);
      next(error);
    };
  }
  return function versionedMiddleware(req: Request, res: Response, next: NextFunction): unknown {
    if (isVersioned(req)) return step(req, res, next);
    next();
  };
}

/** Whether middleware on these paths runs for a declared path, as far as their text tells. */
export function covers(paths: readonly UsePath[], routePath: string): boolean {
  const route = routePath.toLowerCase().split('/');
  return paths.some((path) => {
    if (typeof path !== 'string') return routePath.search(path) === 0;
    const segments = path.toLowerCase().replace(/\/$/, '').split('/');
    return segments.every(
      (segment, at) => segment === route[at] || (at < route.length && /[:*]/.test(segment)),
    );
  });
}
