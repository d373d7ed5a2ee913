import { ConfigError, show } from '../errors/config-error';
import type { RouteTable } from './route-table';

/** What the other entries read of an API router. */
export interface ApiModel {
  readonly table: RouteTable;
  /** Middleware from `apiRouter.use()`, in order. */
  readonly routerMiddleware: readonly RouterMiddleware[];
}

export interface RouterMiddleware {
  readonly name: string;
  /** The first layer of routes that comes after it. */
  readonly layer: number;
  /** Whether it runs for a route with this declared path. */
  readonly covers: (path: string) => boolean;
}

// A shared symbol, because the command line may run from another copy of this package.
const MODEL = Symbol.for('express-lapiv.model');

export function registerModel(router: object, model: ApiModel): void {
  Object.defineProperty(router, MODEL, { value: model });
}

export function findModel(router: unknown): ApiModel | undefined {
  return typeof router === 'function'
    ? (Reflect.get(router, MODEL) as ApiModel | undefined)
    : undefined;
}

export function modelOf(router: unknown): ApiModel {
  const model = findModel(router);
  if (model) return model;
  throw new ConfigError(
    'router_invalid',
    `${show(router)} is not an API router. Pass the result of createApiRouter().`,
  );
}
