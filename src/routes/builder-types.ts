import type { Request, RequestParamHandler } from 'express';
import type { RouteParameters } from 'express-serve-static-core';
import type { RoutePolicy } from '../lifecycle/policy';
import type { Class } from '../support/classes';
import type { Handler } from '../support/steps';
import type { RequestSchemas } from '../validation/schema';
import type { VersionInput } from '../version/version';
import type { Description } from './description';
import type { GatewayController } from './gateway';

/** A declared route. Its methods work only inside the `lapiv()` callback. */
export interface Route {
  /** Names it for `url()` and `releases()`. */
  name(name: string): this;
  since(version: VersionInput): this;
  /** The route is absent from this version on. */
  removedIn(version: VersionInput): this;
  /** Retires the route in every version. */
  deprecated(policy: RoutePolicy): this;
  validate(schemas: RequestSchemas): this;
  describe(description: Description): this;
}

/** A mounted router. Its methods work only inside the `lapiv()` callback. */
export interface Mount {
  /** Names it for `url()` and `releases()`. */
  name(name: string): this;
  /** The mount is absent before this version. */
  since(version: VersionInput): this;
  /** The mount is absent from this version on. */
  removedIn(version: VersionInput): this;
  /** Retires all of its routes, in every version. */
  deprecated(policy: RoutePolicy): this;
}

type MethodNames<T> = T extends new (...args: never[]) => infer Instance
  ? {
      [Key in keyof Instance]: Instance[Key] extends (...args: never[]) => unknown ? Key : never;
    }[keyof Instance]
  : never;

// TypeScript reduces [V1, V2] to a list of one class, so a plain list must accept any name.
type NamesIn<Controllers> = Controllers extends readonly unknown[]
  ? number extends Controllers['length']
    ? string
    : MethodNames<Controllers[number]>
  : string extends keyof Controllers
    ? string
    : MethodNames<Controllers[keyof Controllers]>;

/** The actions that a gateway's controllers have between them. */
export type ActionName<G extends GatewayController> = Extract<NamesIn<G['apiControllers']>, string>;

type GatewayTarget<G extends GatewayController> =
  | readonly [gateway: Class<G>, action: NoInfer<ActionName<G>>]
  | (Class<G> & NoInfer<'handle' extends ActionName<G> ? unknown : never>);

type Params<Prefix extends string, Path extends string> = RouteParameters<Prefix> &
  RouteParameters<Path>;

type Nested<T> = T | readonly Nested<T>[];

/** `Handler` types an inline function. The rest admits error middleware, and any other types. */
type Middleware<P = Request['params']> = Nested<Handler<P> | CallableFunction>;

/** A route's middleware, or its target. */
type RouteStep<P, G extends GatewayController> = GatewayTarget<G> | NoInfer<Middleware<P>>;

// One signature with a plain list, since overloads or a tuple bury the cause of a compile error.
// The order of the steps is checked at start-up.
export type RouteMethod<Prefix extends string = ''> = <
  Path extends string,
  G extends GatewayController,
>(
  path: Nested<Path>,
  ...steps: RouteStep<Params<Prefix, Path>, G>[]
) => Route;

export type ResourceAction = 'index' | 'store' | 'show' | 'update' | 'destroy';

export interface ResourceOptions<Action extends ResourceAction = ResourceAction> {
  readonly only?: readonly Action[];
  /** The name of the path's parameter. Default: `'id'`. */
  readonly param?: string;
}

/** The argument of a `lapiv()` callback. */
export interface RouteBuilder<Prefix extends string = ''> {
  readonly get: RouteMethod<Prefix>;
  readonly post: RouteMethod<Prefix>;
  readonly put: RouteMethod<Prefix>;
  readonly patch: RouteMethod<Prefix>;
  readonly delete: RouteMethod<Prefix>;
  readonly head: RouteMethod<Prefix>;
  readonly all: RouteMethod<Prefix>;

  /** Declares those of the five usual routes that some controller has, and returns them by action. */
  resource<G extends GatewayController, Action extends ResourceAction & ActionName<G>>(
    path: string,
    gateway: Class<G>,
    options?: ResourceOptions<Action>,
  ): Record<Action, Route>;

  group<Path extends string>(
    prefix: Path,
    declare: (route: RouteBuilder<`${Prefix}/${Path}`>) => void,
  ): void;

  /**
   * Versions an `express.Router` as it is. With a map, the newest router at or below the request's
   * version is tried first, and then the older ones.
   *
   * @example
   * route.mount('/users', usersRouter);
   * route.mount('/orders', { 1: ordersV1, 2: ordersV2 });
   */
  mount(path: Nested<string>, router: Handler | Readonly<Record<string, Handler>>): Mount;

  /**
   * Middleware runs for the routes declared after it here and in groups, once one of them has
   * matched. An error handler also gets the errors of the routes declared before it.
   */
  use(...middleware: Middleware[]): this;

  /** Like `router.param()`, for the routes of this callback and its groups only. */
  param(name: string, callback: RequestParamHandler): this;
}
