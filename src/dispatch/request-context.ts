import type { Request, Response } from 'express';
import type { DeprecationHeaders } from '../lifecycle/deprecation-headers';
import { RequestSlot } from '../support/request-slot';
import type { Plan } from '../table/model';
import type { RouteMatch } from '../table/route-finder';
import type { RouteTable } from '../table/route-table';
import type { KnownVersion } from '../version/known-versions';

/**
 * What dispatch knows about one versioned request. A request gets a new one when its URL is
 * rewritten, or when another API router takes it over.
 */
export interface RequestContext {
  readonly req: Request;
  readonly res: Response;
  readonly table: RouteTable;
  /** `req.url` and `req.baseUrl` at the API router. */
  readonly url: string;
  readonly mountPath: string;
  readonly now: number;
  match: RouteMatch;
  version: KnownVersion | undefined;
  plan: Plan | undefined;
  deprecation: DeprecationHeaders | undefined;
  /** What goes in front of the successor link. Read only if there is a deprecation. */
  publicPrefix: string | undefined;
  /** Whether a shared cache could give the reply to a client of another version. */
  isPrivate: boolean;
  /** Whether the reply is our own problem document. */
  isRefused: boolean;
  hasLateHeaders: boolean;
}

export const requestContexts = new RequestSlot<RequestContext>('context');

export function startRequest(
  table: RouteTable,
  match: RouteMatch,
  req: Request,
  res: Response,
): RequestContext {
  const context: RequestContext = {
    req,
    res,
    table,
    url: req.url,
    mountPath: req.baseUrl,
    now: table.now(),
    match,
    version: undefined,
    plan: undefined,
    deprecation: undefined,
    publicPrefix: undefined,
    isPrivate: false,
    isRefused: false,
    hasLateHeaders: false,
  };
  requestContexts.set(req, context);
  return context;
}
