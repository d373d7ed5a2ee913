import type { Request, Response } from 'express';
import type { Notice } from '../lifecycle/notice';
import { RequestSlot } from '../support/request-slot';
import type { Plan } from '../table/model';
import type { RouteMatch } from '../table/route-finder';
import type { RouteTable } from '../table/route-table';
import type { KnownVersion } from '../version/known-versions';

/** What dispatch knows about one versioned request. */
export interface Visit {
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
  notice: Notice | undefined;
  /** Whether a shared cache could give the reply to a client of another version. */
  isPrivate: boolean;
  /** Whether the reply is our own problem document. */
  isRefused: boolean;
  hasLateHeaders: boolean;
}

export const visits = new RequestSlot<Visit>('visit');

export function startVisit(
  table: RouteTable,
  match: RouteMatch,
  req: Request,
  res: Response,
): Visit {
  const visit: Visit = {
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
  visits.set(req, visit);
  return visit;
}
