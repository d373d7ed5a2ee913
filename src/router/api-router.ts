import { type Request, type RequestParamHandler, Router } from 'express';
import { createDispatcher } from '../dispatch/dispatcher';
import { visits } from '../dispatch/visit';
import type { UrlParams } from '../paths/fill-path';
import type { Releases } from '../releases/release-book';
import { runDeclarations } from '../routes/builder';
import type { RouteBuilder } from '../routes/builder-types';
import { Scope } from '../routes/scope';
import { Targets } from '../routes/targets';
import { nameOf } from '../support/classes';
import { toLocalUri } from '../support/header-syntax';
import { AN_OBJECT, ANYTHING, checkOptions } from '../support/options';
import { registerModel, type RouterMiddleware } from '../table/registry';
import { RouteTable } from '../table/route-table';
import { type RouteRow, rowsOf } from '../table/rows';
import { buildUrl } from '../table/url';
import type { ApiVersion } from '../version/api-version';
import { textsOf } from '../version/known-versions';
import type { VersionInput } from '../version/version';
import { type ApiRouterOptions, readOptions } from './options';
import { behindPrefix, covers, readUseArguments } from './prefixed-use';

export interface UrlOptions {
  /** Adds the mount path, and keeps this request's version. */
  readonly req?: Request;
  readonly version?: VersionInput | ApiVersion;
}

/** An Express router that also serves versioned routes. */
export interface ApiRouter extends Router {
  /** Declares versioned routes. Each call takes its place in the router's stack. */
  lapiv(declare: (route: RouteBuilder) => void): this;
  /** Lists how older versions differ. Call it once, after the routes. */
  releases(releases: Releases): this;
  /** A named route's path. Values that it has no parameter for become the query. */
  url(name: string, params?: UrlParams, options?: UrlOptions): string;
  /** What serves each route in each version, as plain data. */
  routes(): RouteRow[];
  /** The known versions, oldest first. */
  readonly versions: string[];
}

export function createApiRouter(options: ApiRouterOptions = {}): ApiRouter {
  const table = new RouteTable(readOptions(options));
  const { routerOptions, instances, drivers } = table.settings;
  const context = {
    targets: new Targets(instances),
    routerOptions,
    versionKeys: drivers.queryKeys,
  };
  const routerMiddleware: RouterMiddleware[] = [];

  const router = Router(routerOptions) as ApiRouter;
  const express = {
    use: router.use.bind(router) as (...args: unknown[]) => unknown,
    route: router.route.bind(router),
    param: router.param.bind(router),
  };

  // Calls of lapiv() with nothing between them form a block, and share one layer of the router.
  let block = 0;
  let blockHasLayer = false;
  const endBlock = (): void => {
    if (blockHasLayer) block++;
    blockHasLayer = false;
  };

  Object.assign(router, {
    lapiv(declare: (route: RouteBuilder) => void): ApiRouter {
      const scope = new Scope(context);
      runDeclarations(scope, declare);
      table.add(scope.declarations, block);
      if (!blockHasLayer) express.use(createDispatcher(table, block));
      blockHasLayer = true;
      return router;
    },

    releases(releases: Releases): ApiRouter {
      table.setReleases(releases);
      return router;
    },

    url: (name: string, params: UrlParams = {}, urlOptions: UrlOptions = {}) =>
      urlOf(table, name, params, urlOptions),

    routes: () => rowsOf(table),

    use(...args: unknown[]): ApiRouter {
      express.use(...args);
      endBlock();
      const { paths, steps } = readUseArguments(args);
      for (const prefix of drivers.prefixes) {
        const prefixed = behindPrefix(paths, steps, prefix);
        if (prefixed) express.use(...prefixed);
      }
      for (const step of steps) {
        routerMiddleware.push({ name: nameOf(step), block, covers: (path) => covers(paths, path) });
      }
      return router;
    },

    // get(), post() and the rest come through here.
    route(path: string): unknown {
      endBlock();
      return express.route(path);
    },

    param(name: string, callback: RequestParamHandler): ApiRouter {
      express.param(name, callback);
      table.addParamCallback(name, callback);
      return router;
    },
  });
  Object.defineProperty(router, 'versions', { get: () => textsOf(table.versions.all) });
  registerModel(router, { table, routerMiddleware });
  return router;
}

function urlOf(table: RouteTable, name: string, params: UrlParams, options: UrlOptions): string {
  checkOptions('url()', options, { req: AN_OBJECT, version: ANYTHING });
  const { req, version } = options;
  const lastVisit = req && visits.get(req);
  const visit = lastVisit?.table === table ? lastVisit : undefined;
  const requested =
    typeof version === 'object' ? String(version) : (version ?? visit?.version?.text);
  const mountPath = visit?.mountPath ?? req?.baseUrl ?? '';
  return toLocalUri(mountPath + buildUrl(table, name, params, requested));
}
