import type { Request } from 'express';
import type { RoutePath } from '../paths/route-path';
import { parameterNames, tokenize } from '../paths/tokens';
import type { ParamCallback, RouteDeclaration, ScopedMiddleware } from '../routes/declaration';
import { oncePerRequest } from '../run/once-per-request';
import type { Step } from '../support/steps';
import { cached } from '../support/values';
import { paramStep } from './param-steps';

interface ParamStep {
  readonly name: string;
  readonly step: Step;
  /** The path of the group that declared it. */
  readonly prefix: string;
}

/** What runs for a route before any change: `route.use` middleware and `param()` callbacks. */
export class ScopedSteps {
  readonly #ofRouter: ParamStep[] = [];
  readonly #steps = new WeakMap<ScopedMiddleware | ParamCallback, Step>();

  addParamStep(name: string, step: Step): void {
    this.#ofRouter.push({ name, step, prefix: '' });
  }

  /** Those of `apiRouter.param()`. */
  paramSteps(names: readonly string[]): Step[] {
    return names.flatMap((name) => stepsFor(name, this.#ofRouter));
  }

  /** In the order that nested Express routers would give them. */
  stepsOf({ scoped, paramCallbacks }: RouteDeclaration, path: RoutePath): Step[] {
    const waiting = new Set([...this.#ofRouter, ...paramCallbacks.flat().map(this.#toParamStep)]);
    if (waiting.size === 0) return scoped.map(this.#toStep);

    const take = (names: readonly string[], isDue: (param: ParamStep) => boolean): Step[] => {
      const due = [...waiting].filter((param) => names.includes(param.name) && isDue(param));
      for (const param of due) waiting.delete(param);
      return names.flatMap((name) => stepsFor(name, due));
    };
    // A callback from outside a parameter's group runs on the way into that group.
    const inGroups = scoped.flatMap((middleware) => [
      ...take(
        parametersOf(middleware.prefix),
        ({ name, prefix }) => !parametersOf(prefix).includes(name),
      ),
      this.#toStep(middleware),
    ]);
    return [...inGroups, ...take(path.parameters, () => true)];
  }

  readonly #toStep = (middleware: ScopedMiddleware): Step =>
    cached(this.#steps, middleware, () =>
      oncePerRequest(middleware, middleware.step, whatMiddlewareSees),
    );

  readonly #toParamStep = (param: ParamCallback): ParamStep => ({
    ...param,
    step: cached(this.#steps, param, () => paramStep(param.name, param.callback)),
  });
}

function stepsFor(name: string, params: readonly ParamStep[]): Step[] {
  return params.filter((param) => param.name === name).map(({ step }) => step);
}

function parametersOf(prefix: string): string[] {
  return parameterNames(tokenize(prefix));
}

/** Middleware runs again on a later route if any of this differs there, since it may be a guard. */
function whatMiddlewareSees({ baseUrl, url, params }: Request): unknown {
  return [baseUrl, url, { ...params }];
}
