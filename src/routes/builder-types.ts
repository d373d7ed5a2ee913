import type { ErrorRequestHandler, RequestHandler } from 'express';
import type { RouteParameters } from 'express-serve-static-core';
import type { RoutePolicy } from '../lifecycle/policy';
import type { Class } from '../support/classes';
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
export type ActionName<G extends GatewayController> = NamesIn<G['apiControllers']> & string;

type GatewayTarget<G extends GatewayController> =
  | readonly [gateway: Class<G>, action: NoInfer<ActionName<G>>]
  | (Class<G> & NoInfer<'handle' extends ActionName<G> ? unknown : never>);

type Handler<Path extends string> = RequestHandler<RouteParameters<Path>>;

/** A handler with any types for its parameters, body and query. */
type TypedHandler = (req: never, res: never, next: never) => unknown;

type Middleware = TypedHandler | ErrorRequestHandler | readonly Middleware[];

export interface RouteMethod {
  <Path extends string, G extends GatewayController>(
    path: Path,
    ...steps: [
      ...middleware: NoInfer<Handler<Path>>[],
      target: GatewayTarget<G> | NoInfer<Handler<Path>>,
    ]
  ): Route;
  <G extends GatewayController>(
    path: string,
    ...steps: [
      ...middleware: (RequestHandler | Middleware)[],
      target: GatewayTarget<G> | TypedHandler,
    ]
  ): Route;
}

export type ResourceAction = 'index' | 'store' | 'show' | 'update' | 'destroy';

export interface ResourceOptions<Action extends ResourceAction = ResourceAction> {
  readonly only?: readonly Action[];
  /** The name of the path's parameter. Default: `'id'`. */
  readonly param?: string;
}

/** The argument of a `lapiv()` callback. */
export interface RouteBuilder {
  readonly get: RouteMethod;
  readonly post: RouteMethod;
  readonly put: RouteMethod;
  readonly patch: RouteMethod;
  readonly delete: RouteMethod;
  readonly head: RouteMethod;
  readonly all: RouteMethod;

  /** Declares those of the five usual routes that some controller has, and returns them by action. */
  resource<G extends GatewayController, Action extends ResourceAction & ActionName<G>>(
    path: string,
    gateway: Class<G>,
    options?: ResourceOptions<Action>,
  ): Record<Action, Route>;

  group(prefix: string, declare: (route: RouteBuilder) => void): void;

  /** Runs for the routes declared after it here and in groups, once one of them has matched. */
  use(...middleware: RequestHandler[]): void;
  use(...middleware: Middleware[]): void;
}
