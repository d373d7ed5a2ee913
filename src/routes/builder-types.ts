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
  /** The route exists only from this version on. */
  since(version: VersionInput): this;
  /** The route does not exist in this version, nor in newer ones. */
  removedIn(version: VersionInput): this;
  /**
   * Announces the end of the route, in every version. From the sunset on, it answers 410.
   *
   * @example
   * route.get('/report', handler).deprecated({ deprecated: '2026-09-01', sunset: '2027-01-01' });
   */
  deprecated(policy: RoutePolicy): this;
  /**
   * Validates requests before the action runs. A request that does not fit gets a 422.
   *
   * @example
   * route.post('/orders', [OrdersGateway, 'store']).validate({ body: OrderInput });
   */
  validate(schemas: RequestSchemas): this;
  /**
   * Describes the route in OpenAPI. `changesTo()` finds its schemas in replies by `returns`.
   *
   * @example
   * route.get('/orders', [OrdersGateway, 'index']).describe({ returns: [Order] });
   */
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

/** What `route.use()` takes: an Express middleware, an error middleware, or a list of them. */
export type Middleware<P = Request['params']> = Nested<
  // `Handler` types an inline function. The rest admits error middleware, and any other types.
  Handler<P> | CallableFunction
>;

/** A route's middleware, or its target. */
type RouteStep<P, G extends GatewayController> = GatewayTarget<G> | NoInfer<Middleware<P>>;

// One signature with a plain list, since overloads or a tuple bury the cause of a compile error.
// The order of the steps is checked at start-up.
/** The type of `route.get()`, `route.post()` and the other methods that declare one route. */
export type RouteMethod<Prefix extends string = ''> = <
  Path extends string,
  G extends GatewayController,
>(
  path: Nested<Path>,
  ...steps: RouteStep<Params<Prefix, Path>, G>[]
) => Route;

/** The five actions for which `route.resource()` declares routes. */
export type ResourceAction = 'index' | 'store' | 'show' | 'update' | 'destroy';

/** The third argument of `route.resource()`. */
export interface ResourceOptions<Action extends ResourceAction = ResourceAction> {
  /** Declares only the routes of these actions. */
  readonly only?: readonly Action[];
  /** The name of the path's parameter. Default: `'id'`. */
  readonly param?: string;
}

/** Declares versioned routes. It is the argument of a `lapiv()` callback, and works only there. */
export interface RouteBuilder<Prefix extends string = ''> {
  /**
   * Declares a GET route, which answers HEAD too. After the path come any middleware, and then what
   * serves the route: `[Gateway, 'action']`, an `action()` or a plain handler.
   *
   * @example
   * route.get('/users/:id', requireLogin, [UsersGateway, 'show']).name('users.show');
   */
  readonly get: RouteMethod<Prefix>;
  /** Declares a POST route. It takes the same arguments as `get()`. */
  readonly post: RouteMethod<Prefix>;
  /** Declares a PUT route. It takes the same arguments as `get()`. */
  readonly put: RouteMethod<Prefix>;
  /** Declares a PATCH route. It takes the same arguments as `get()`. */
  readonly patch: RouteMethod<Prefix>;
  /** Declares a DELETE route. It takes the same arguments as `get()`. */
  readonly delete: RouteMethod<Prefix>;
  /** Declares a HEAD route. Put it before the GET route of its path, which answers HEAD too. */
  readonly head: RouteMethod<Prefix>;
  /** Declares a route for every method. It takes the same arguments as `get()`. */
  readonly all: RouteMethod<Prefix>;

  /**
   * Declares `index` (GET) and `store` (POST) on `path`, and `show` (GET), `update` (PUT and PATCH)
   * and `destroy` (DELETE) on `path/:id`. An action that no controller has gets no route. Returns
   * the routes by action.
   *
   * @example
   * route.resource('/users', UsersGateway).destroy.removedIn('3');
   */
  resource<G extends GatewayController, Action extends ResourceAction & ActionName<G>>(
    path: string,
    gateway: Class<G>,
    options?: ResourceOptions<Action>,
  ): Record<Action, Route>;

  /**
   * Declares routes under a common prefix. Middleware that the group adds applies only inside it.
   *
   * @example
   * route.group('/admin', (admin) => {
   *   admin.use(requireAdmin);
   *   admin.get('/report', [ReportsGateway, 'show']);
   * });
   */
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
