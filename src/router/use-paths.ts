import type { Step } from '../support/steps';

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

/** Express 4 drops the flags of a regular expression in a list, so one path stays alone. */
export function asArgument(paths: readonly UsePath[]): UsePath | UsePath[] {
  const [only] = paths;
  return paths.length === 1 && only !== undefined ? only : [...paths];
}

/** Whether Express would take a version prefix for the value of a parameter, as in `/:org`. */
export function startsWithParameter(path: UsePath): boolean {
  return typeof path === 'string' && /^(?:\/\{?|\{\/):/.test(path);
}

export function matchesAnyStart(path: UsePath): boolean {
  return typeof path === 'string' && /^\/?(?:$|\{?\/?\*)/.test(path);
}

/** What every matching path starts with, after its slash. */
export function literalHeadOf(path: UsePath): string {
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
