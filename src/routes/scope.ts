import type { RequestParamHandler, RouterOptions } from 'express';
import { ConfigError, show } from '../errors/config-error';
import { joinPaths, type RouteKind } from '../paths/route-path';
import { isClass } from '../support/classes';
import { isErrorStep, type Step } from '../support/steps';
import { declaredAction } from './action';
import type { ParamCallback, RouteDeclaration, ScopedMiddleware, Target } from './declaration';
import type { Targets } from './targets';

/** What declarations need of their API router. */
export interface RouterContext {
  readonly targets: Targets;
  readonly routerOptions: RouterOptions;
  readonly fallback: boolean;
  /** The query keys that carry the version. */
  readonly versionKeys: readonly string[];
}

/** The state of one `lapiv()` or `group()` callback. */
export class Scope {
  readonly context: RouterContext;
  /** Shared with the enclosing scope. */
  readonly declarations: RouteDeclaration[];
  readonly #parent: Scope | undefined;
  readonly #prefix: string;
  #scoped: readonly ScopedMiddleware[];
  readonly #ownParams: ParamCallback[] = [];
  readonly #paramCallbacks: RouteDeclaration['paramCallbacks'];
  /** Where its own declarations start. */
  readonly #start: number;
  #isOpen = true;

  constructor(context: RouterContext, parent?: Scope, prefix = '') {
    this.context = context;
    this.declarations = parent?.declarations ?? [];
    this.#parent = parent;
    this.#prefix = prefix;
    this.#scoped = parent ? parent.#scoped : [];
    this.#paramCallbacks = [...(parent ? parent.#paramCallbacks : []), this.#ownParams];
    this.#start = this.declarations.length;
  }

  /** The scope of the `lapiv()` callback. */
  get root(): Scope {
    return this.#parent?.root ?? this;
  }

  nest(prefix: unknown): Scope {
    return new Scope(this.context, this, this.resolve(prefix));
  }

  /** The whole path of a route in this scope. */
  resolve(path: unknown): string {
    this.checkOpen();
    if (typeof path === 'string') return joinPaths(this.#prefix, path);
    const remedy =
      path instanceof RegExp
        ? ' For a regular expression, put the route in an express.Router, and give that to route.mount().'
        : '';
    throw new ConfigError(
      'path_invalid',
      `The path ${show(path)} is not a string. Write one such as '/users/:id'.${remedy}`,
    );
  }

  use(middleware: readonly unknown[]): void {
    this.checkOpen();
    const [first] = middleware.flat(Infinity);
    if (typeof first === 'string' || first instanceof RegExp) {
      throw new ConfigError(
        'route_invalid',
        `route.use() takes no path, and got ${show(first)}. For middleware, write route.group('/users', (users) => { users.use(auth); … }). For a router, write route.mount('/users', usersRouter).`,
      );
    }
    const steps = toSteps(middleware.length > 0 ? middleware : [undefined], 'route.use()');
    this.#scoped = [...this.#scoped, ...steps.map((step) => ({ step, prefix: this.#prefix }))];

    // As in a Router, an error handler also gets the errors of the routes above it.
    const errorHandlers = steps.filter(isErrorStep);
    if (errorHandlers.length === 0) return;
    for (const route of this.declarations.slice(this.#start))
      route.errorHandlers = [...route.errorHandlers, ...errorHandlers];
  }

  param(name: unknown, callback: unknown): void {
    this.checkOpen();
    if (typeof name !== 'string' || !/^[^:]/.test(name) || typeof callback !== 'function') {
      throw new ConfigError(
        'route_invalid',
        `route.param() got ${show(name)} and ${show(callback)}. Write route.param('id', (req, res, next, id) => { … }).`,
      );
    }
    this.#ownParams.push({ name, callback: callback as RequestParamHandler, prefix: this.#prefix });
  }

  declare(
    method: RouteKind,
    path: string,
    target: Target,
    middleware: readonly Step[] = [],
    errorHandlers: readonly Step[] = [],
  ): RouteDeclaration {
    const [scoped, paramCallbacks] = [this.#scoped, this.#paramCallbacks];
    const declaration = {
      method,
      path,
      scoped,
      paramCallbacks,
      middleware,
      target,
      errorHandlers,
      name: undefined,
    };
    this.declarations.push(declaration);
    return declaration;
  }

  close(): void {
    this.#isOpen = false;
  }

  checkOpen(): void {
    if (this.#isOpen) return;
    throw new ConfigError(
      'builder_closed',
      'A route builder or a route was used after its callback had returned. Declare routes inside the callback, or call lapiv() again.',
    );
  }
}

export function toSteps(middleware: readonly unknown[], owner: string): Step[] {
  return middleware.flat(Infinity).map((step) => {
    if (declaredAction(step)) {
      throw new ConfigError(
        'route_invalid',
        `${owner} got an action() as middleware, where its schemas would not apply. Make it the route's target, after the middleware.`,
      );
    }
    if (typeof step === 'function' && !isClass(step)) return step as Step;
    throw new ConfigError(
      'route_invalid',
      `${owner} got ${show(step)} as middleware. Pass a function (req, res, next).`,
    );
  });
}
