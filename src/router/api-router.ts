import { type RequestParamHandler, Router } from 'express';
import type { WebhookDescription } from '../operations/webhook';
import type { UrlParams } from '../paths/fill-path';
import type { Releases } from '../releases/release-config';
import { runDeclarations } from '../routes/builder';
import type { RouteBuilder } from '../routes/builder-types';
import { Scope } from '../routes/scope';
import { Targets } from '../routes/targets';
import { refuseBuilderMethods } from '../routes/unsupported';
import { paramStep } from '../table/param-steps';
import { registerModel } from '../table/registry';
import { RouteTable } from '../table/route-table';
import { type RouteRow, rowsOf } from '../table/rows';
import { textsOf } from '../version/known-versions';
import { Links, type UrlOptions } from './links';
import { type MigrateOptions, Migrator } from './migrator';
import { type ApiRouterOptions, readOptions } from './options';
import { ParamArguments } from './param-arguments';
import { Stack } from './stack';

/** An Express router that also serves versioned routes. */
export interface ApiRouter extends Router {
  /**
   * Declares versioned routes. The callback must not be async. Each call takes its place in the
   * router's stack, so middleware that was added before it runs first.
   *
   * @example
   * apiRouter.lapiv((route) => {
   *   route.use(requireLogin);
   *   route.resource('/users', UsersGateway);
   *   route.get('/report', [ReportsGateway, 'show']).since('2');
   * });
   */
  lapiv(declare: (route: RouteBuilder) => void): this;
  /**
   * Lists how routes differ in older versions. Call it once, after the routes. It needs the option
   * `versions`. For a schema that many routes share, use `changesTo()`.
   *
   * @example
   * apiRouter.releases({
   *   'orders.index': { '<2': [renameField('filter', 'filters', { in: 'query' })] },
   *   all: { '<3': [FlatErrors] },
   * });
   */
  releases(releases: Releases): this;
  /**
   * A JSON copy of `value` as another version has it, by the option `changes`. It is for webhooks,
   * queues, sockets and the items of a stream.
   *
   * @example
   * const payload = await apiRouter.migrate(event, { schema: CustomerEvent, to: subscriber.version });
   */
  migrate(value: unknown, options: MigrateOptions): Promise<unknown>;
  /**
   * Adds a webhook's payload to each version's OpenAPI document and to the lock file. It sends nothing.
   *
   * @example
   * apiRouter.webhook('customer.updated', { payload: CustomerEvent, summary: 'A customer has changed' });
   */
  webhook(name: string, description: WebhookDescription): this;
  /**
   * The path of a named route. Values that the path has no parameter for become the query.
   *
   * @example
   * apiRouter.url('users.show', { id: 7 }, { version: '1' }); // /v1/users/7
   * apiRouter.url('users.show', { id: 7 }, { req }); // /api/v2/users/7, in the caller's version
   */
  url<Params extends UrlParams<keyof Params>>(
    name: string,
    params?: Params,
    options?: UrlOptions,
  ): string;
  /** What serves each route in each version, as plain data. */
  routes(): RouteRow[];
  /** The known versions, oldest first. */
  readonly versions: string[];
}

/**
 * Creates an Express router that serves each route in every version of your API. By default, the
 * version is in the path, as in `/v2/users`.
 *
 * @example
 * const apiRouter = createApiRouter({ versions: ['1', '2'] });
 * apiRouter.lapiv((route) => {
 *   route.resource('/users', UsersGateway);
 * });
 * app.use('/api', apiRouter);
 */
export function createApiRouter(options: ApiRouterOptions = {}): ApiRouter {
  const table = new RouteTable(readOptions(options));
  const { routerOptions, instances, drivers } = table.settings;
  const context = {
    targets: new Targets(instances),
    routerOptions,
    fallback: table.settings.fallback,
    versionKeys: drivers.queryKeys,
  };

  const router = Router(routerOptions) as ApiRouter;
  const migrator = new Migrator(table);
  const links = new Links(table);
  const stack = new Stack(router, table, links.noteArrival);
  const paramArguments = new ParamArguments();
  const express = { route: router.route.bind(router), param: router.param.bind(router) };

  Object.assign(router, {
    lapiv(declare: (route: RouteBuilder) => void): ApiRouter {
      const scope = new Scope(context);
      runDeclarations(scope, declare);
      table.add(scope.declarations, stack.openRouteLayer());
      return router;
    },

    releases(releases: Releases): ApiRouter {
      table.setReleases(releases);
      return router;
    },

    migrate: (value: unknown, migrateOptions: MigrateOptions = {}) =>
      migrator.migrate(value, migrateOptions),

    webhook(name: string, description: WebhookDescription): ApiRouter {
      table.addWebhook(name, description);
      return router;
    },

    url: (name: string, params?: object | null, urlOptions: UrlOptions = {}) =>
      links.url(name, params ?? {}, urlOptions),

    routes: () => rowsOf(table),

    use(...args: unknown[]): ApiRouter {
      stack.use(args);
      return router;
    },

    // get(), post() and the rest come through here.
    route(path: string): unknown {
      stack.closeRouteLayer();
      return express.route(path);
    },

    param(name: string, callback: RequestParamHandler): ApiRouter {
      for (const param of paramArguments.read(name, callback)) {
        // One step for plain and versioned routes alike, so that it runs once for a value.
        const step = paramStep(param.name, param.callback);
        express.param(param.name, step);
        table.addParamStep(param.name, step);
      }
      return router;
    },
  });
  Object.defineProperty(router, 'versions', { get: () => textsOf(table.versions.all) });
  refuseBuilderMethods(router);
  registerModel(router, { table, routerMiddleware: stack.middleware });
  return router;
}
