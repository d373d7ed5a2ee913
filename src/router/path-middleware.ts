import type { NextFunction, Request, Response, RouterOptions } from 'express';
import { runSteps } from '../dispatch/run-steps';
import { createPassage, nestPassage } from '../paths/passage';
import type { PrefixMatch } from '../paths/version-prefix';
import { isErrorStep, type Step } from '../support/steps';
import type { RouteTable } from '../table/route-table';

export type UsePath = string | RegExp;

/** The arguments of `apiRouter.use()`. */
export interface Use {
  readonly paths: readonly UsePath[];
  readonly steps: readonly Step[];
}

/** Splits the arguments as Express does. */
export function readUse(args: readonly unknown[]): Use {
  const first = [args[0]].flat(Infinity);
  const hasPaths = typeof first[0] !== 'function';
  return {
    paths: hasPaths ? (first as UsePath[]) : ['/'],
    steps: args.slice(hasPaths ? 1 : 0).flat(Infinity) as Step[],
  };
}

/** Whether Express would take the version prefix for the value of a parameter, as in `/:org`. */
export function startsWithParameter({ paths }: Use): boolean {
  return paths.every((path) => typeof path === 'string' && path.startsWith('/:'));
}

/**
 * Layers that run the middleware behind a version prefix, so that a guard on `/admin` holds for
 * `/v1/admin`. Where `startsWithParameter`, they also take the place of Express's own layer.
 */
export function layersBehindPrefix(use: Use, table: RouteTable): Step[] {
  const { drivers, routerOptions } = table.settings;
  const paths = use.paths.filter((path) => !matchesAnyStart(path));
  if (paths.length === 0) return [];
  const toPaths = passageTo(paths, routerOptions);
  const heads = paths.map(literalHeadOf);
  const standsAlone = startsWithParameter(use);

  const prefixOf = (req: Request): PrefixMatch | undefined => {
    if (standsAlone) return table.finder.find(req.method, req.path)?.prefix;
    const match = drivers.matchPrefix(req.path);
    // Most requests are for other paths, and are spared the way through two routers.
    const rest = req.path.slice(match?.text.length).replace(/^\/+/, '').toLowerCase();
    return heads.some((head) => rest.startsWith(head)) ? match : undefined;
  };
  const run = (error: unknown, req: Request, res: Response, next: NextFunction): void => {
    const match = prefixOf(req);
    if (!match && !standsAlone) {
      next(error);
      return;
    }
    const inherited = routerOptions.mergeParams ? req.params : {};
    let hasRun = false;
    const inside = (leave: NextFunction): void => {
      hasRun = true;
      const names = Object.keys(req.params).filter((name) => !(name in inherited));
      runSteps([...table.paramSteps(names), ...use.steps], req, res, leave, error);
    };
    nestPassage(match?.prefix.enter, toPaths)(req, res, inside, (signal?: unknown) => {
      next(hasRun ? signal : (error ?? signal));
    });
  };

  function pathMiddleware(req: Request, res: Response, next: NextFunction): void {
    run(undefined, req, res, next);
  }
  // Errors first, so that one from these steps does not come to them a second time.
  return use.steps.some(isErrorStep) ? [run, pathMiddleware] : [pathMiddleware];
}

function passageTo(paths: UsePath[], options: RouterOptions): ReturnType<typeof createPassage> {
  // Express 4 drops the flags of a regular expression in a list.
  const [only] = paths;
  return createPassage(options, (router, handler) =>
    router.use(paths.length === 1 && only ? only : paths, handler),
  );
}

function matchesAnyStart(path: UsePath): boolean {
  return typeof path === 'string' && /^\/?(?:$|\{?\/?\*)/.test(path);
}

/** What every matching path starts with, after its slash. */
function literalHeadOf(path: UsePath): string {
  const isSimple = typeof path === 'string' && /^\/[\w.~/:-]*$/.test(path);
  return isSimple ? path.replace(/^\/+|\/?\.?:.*|\/+$/g, '').toLowerCase() : '';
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
