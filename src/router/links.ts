import type { Request, RequestHandler } from 'express';
import { requestContexts } from '../dispatch/request-context';
import { toLocalUri } from '../support/header-syntax';
import { AN_OBJECT, ANYTHING, checkOptions } from '../support/options';
import type { RouteTable } from '../table/route-table';
import { buildUrl } from '../table/url';
import type { ApiVersion } from '../version/api-version';
import type { VersionInput } from '../version/version';

/** The third argument of `apiRouter.url()`. */
export interface UrlOptions {
  /**
   * The current request. The URL then starts with `publicPrefix` and the router's mount path, and
   * has this request's version.
   */
  readonly req?: Request<unknown, unknown, unknown, unknown>;
  /** The version to link to. Default: that of `req`, or else the latest. */
  readonly version?: VersionInput | ApiVersion;
}

/** Builds URLs as seen from a request. */
export class Links {
  readonly #table: RouteTable;
  readonly #arrivals = new WeakMap<Request, { mountPath: string; path: string }>();

  constructor(table: RouteTable) {
    this.#table = table;
  }

  /** Inside `apiRouter.use('/admin', …)`, `req.baseUrl` is no longer the router's mount path. */
  readonly noteArrival: RequestHandler = (req, _res, next) => {
    this.#arrivals.set(req, { mountPath: req.baseUrl, path: req.path });
    next();
  };

  url(name: string, params: object, options: UrlOptions): string {
    checkOptions('url()', options, { req: AN_OBJECT, version: ANYTHING });
    const { version } = options;
    const req = options.req as Request | undefined;
    const caller = req && this.#callerOf(req);
    const requested = typeof version === 'object' ? String(version) : (version ?? caller?.version);
    const base = caller ? this.#table.settings.publicPrefix(req) + caller.mountPath : '';
    return toLocalUri(base + buildUrl(this.#table, name, params, requested));
  }

  #callerOf(req: Request): { mountPath: string; version: string | undefined } {
    const context = requestContexts.get(req);
    if (context?.table === this.#table)
      return { mountPath: context.mountPath, version: context.version?.text };

    const { mountPath = req.baseUrl, path = '' } = this.#arrivals.get(req) ?? {};
    const { versions, settings } = this.#table;
    const inQuery = settings.drivers.queryKeys
      .map((key) => req.query[key])
      .find((value) => typeof value === 'string');
    const named = versions.parse(settings.drivers.matchPrefix(path)?.captured ?? inQuery ?? '');
    return {
      mountPath,
      version: named && (versions.find(named) ?? versions.roundDown(named))?.text,
    };
  }
}
