import type { Request } from 'express';
import type { OpenApiOperation } from '../support/openapi-types';

/** A JSON reply on its way to an old client. Hooks change it in place. */
export interface Reply<Body = unknown> {
  /** From 400 on, the older changes treat the reply as an error. */
  status: number;
  /** Starts empty, and is added to the response. */
  headers: Record<string, string | number | readonly string[]>;
  /** A private copy, in JSON shape. */
  body: Body;
  /** What was thrown, if anything. */
  readonly error?: unknown;
}

/**
 * One way in which older versions differ from the current one. Each hook may be async.
 *
 * @example
 * class BareList extends VersionMiddleware {
 *   response(reply: Reply) {
 *     reply.body = (reply.body as { data: unknown[] }).data;
 *   }
 * }
 */
export abstract class VersionMiddleware {
  /** Stands for the class in the lock file, so that the class can be renamed. */
  declare static readonly id?: string;

  /** For the upgrade guide of `lapiv diff`. */
  declare readonly description?: string;

  /** Brings an old request up to date. */
  request?(req: Request): unknown;

  /** Turns a 2xx JSON reply into the old shape. */
  response?(reply: Reply, req: Request): unknown;

  /** Turns a failure into the old shape. A thrown 4xx error is first offered without a body. */
  error?(reply: Reply, req: Request): unknown;

  /** Changes the current OpenAPI operation into the old one. Not async. */
  openapi?(operation: OpenApiOperation): void;
}
