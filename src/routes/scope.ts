import type { RouterOptions } from 'express';
import { ConfigError, show } from '../errors/config-error';
import { joinPaths, type Method } from '../paths/route-path';
import { isClass } from '../support/classes';
import type { Step } from '../support/steps';
import { declaredAction } from './action';
import type { ScopedMiddleware, RouteDeclaration, Target } from './declaration';
import type { Targets } from './targets';

/** What declarations need of their API router. */
export interface RouterContext {
  readonly targets: Targets;
  readonly routerOptions: RouterOptions;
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
  #guards: readonly ScopedMiddleware[];
  #isOpen = true;

  constructor(context: RouterContext, parent?: Scope, prefix = '') {
    this.context = context;
    this.declarations = parent?.declarations ?? [];
    this.#parent = parent;
    this.#prefix = prefix;
    this.#guards = parent ? parent.#guards : [];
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
    throw new ConfigError(
      'path_invalid',
      `The path ${show(path)} is not a string. Write one such as '/users/:id'.`,
    );
  }

  use(middleware: readonly unknown[]): void {
    this.checkOpen();
    const steps = toSteps(middleware.length > 0 ? middleware : [undefined], 'route.use()');
    this.#guards = [...this.#guards, ...steps.map((step) => ({ step, prefix: this.#prefix }))];
  }

  declare(
    method: Method,
    path: string,
    target: Target,
    middleware: readonly Step[] = [],
  ): RouteDeclaration {
    const declaration = { method, path, target, middleware, guards: this.#guards, name: undefined };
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
      `${owner} got ${show(step)} as middleware. Pass a function (req, res, next); for a path, use route.group().`,
    );
  });
}
