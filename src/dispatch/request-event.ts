import { channel } from 'node:diagnostics_channel';
import type { Request, Response } from 'express';
import { nameOf } from '../support/classes';
import { isDeprecated } from './headers';
import { type RequestContext, requestContexts } from './request-context';
import { watchUpgrade } from './upgrade';

/**
 * The message on the diagnostics channel `lapiv:request`, sent when a versioned request ends. Apart
 * from `req`, no field holds text from the client, so all are safe as labels of a metric.
 *
 * @example
 * import { subscribe } from 'node:diagnostics_channel';
 *
 * subscribe('lapiv:request', (message) => {
 *   const { version = 'none', route, status } = message as RequestEvent;
 *   requestCounter.inc({ version, route, status });
 * });
 */
export interface RequestEvent {
  /** The request that has ended. */
  readonly req: Request;
  /** The served version. Undefined if the request named none that can be served. */
  readonly version: string | undefined;
  /** The request's method, such as `GET`. */
  readonly method: string;
  /** The declared path, such as `/users/:id`. */
  readonly route: string;
  /** The route's name, if it has one. */
  readonly name: string | undefined;
  /** The name of the controller class. Undefined if no controller served the request. */
  readonly controller: string | undefined;
  /** The name of the action. Undefined if no action served the request. */
  readonly action: string | undefined;
  /** Whether the version or the route is past its deprecation date. */
  readonly deprecated: boolean;
  /** The response's status. 499 if the client hung up before it began; 101 for a WebSocket. */
  readonly status: number;
  /** Milliseconds from the arrival at the API router to the end of the response. */
  readonly durationMs: number;
}

const CLIENT_CLOSED_REQUEST = 499;

const requests = channel('lapiv:request');

export function publishWhenEnded(req: Request, res: Response): void {
  if (!requests.hasSubscribers) return;
  const start = performance.now();
  // A pipelined response that still waits for its socket hears nothing of a hang-up.
  const emitters = res.socket ? [res] : [res, req.socket];
  const publish = (status: number): void => {
    const context = requestContexts.get(req);
    if (context) requests.publish(eventOf(context, status, performance.now() - start));
  };
  const upgradeStatus = req.headers.upgrade === undefined ? undefined : watchUpgrade(req.socket);
  const onClose = (): void => {
    for (const emitter of emitters) emitter.off('close', onClose);
    const written = upgradeStatus?.();
    publish(res.headersSent ? res.statusCode : (written ?? CLIENT_CLOSED_REQUEST));
  };
  // The client may have left while earlier middleware was at work.
  if (res.closed || req.socket.closed) setImmediate(publish, CLIENT_CLOSED_REQUEST);
  else for (const emitter of emitters) emitter.on('close', onClose);
}

function eventOf(context: RequestContext, status: number, durationMs: number): RequestEvent {
  const { req, plan, match, version } = context;
  const declaration = (plan?.route ?? match.routes.find((route) => route.isReleased))?.declaration;
  const controller = plan?.action.controller;
  return {
    req,
    version: version?.text,
    method: req.method,
    route: plan?.path.text ?? declaration?.path ?? '',
    name: declaration?.name,
    controller: controller && nameOf(controller.type),
    action: plan?.action.name,
    deprecated: isDeprecated(context),
    status,
    durationMs,
  };
}
