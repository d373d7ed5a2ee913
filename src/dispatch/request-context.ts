import type { Request, Response } from 'express';
import type { DeprecationHeaders } from '../lifecycle/deprecation-headers';
import { RequestSlot } from '../support/request-slot';
import type { Plan } from '../table/model';
import type { RouteMatch } from '../table/route-finder';
import type { RouteTable } from '../table/route-table';
import type { KnownVersion } from '../version/known-versions';

/** What dispatch knows about one versioned request. */
export interface RequestContext {
  readonly req: Request;
  readonly res: Response;
  readonly table: RouteTable;
  readonly match: RouteMatch;
  /** `req.url` and `req.baseUrl` at the API router. */
  readonly url: string;
  readonly mountPath: string;
  readonly now: number;
  version: KnownVersion | undefined;
  plan: Plan | undefined;
  notice: DeprecationHeaders | undefined;
  /** Whether a shared cache could give the reply to a client of another version. */
  isPrivate: boolean;
  /** Whether the reply is our own problem document. */
  isRefused: boolean;
  hasLateHeaders: boolean;
}

export const requestContexts = new RequestSlot<RequestContext>('visit');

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
    match,
    url: req.url,
    mountPath: req.baseUrl,
    now: table.now(),
    version: undefined,
    plan: undefined,
    notice: undefined,
    isPrivate: false,
    isRefused: false,
    hasLateHeaders: false,
  };
  requestContexts.set(req, context);
  return context;
}
