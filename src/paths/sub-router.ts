import {
  type NextFunction,
  type Request,
  type RequestHandler,
  type Response,
  Router,
  type RouterOptions,
} from 'express';
import { RequestSlot } from '../support/request-slot';

type Inside = (leave: NextFunction) => void;

/** Takes a request through a router, calls `inside` there, and calls `next` after it has left. */
export type SubRouter = (req: Request, res: Response, inside: Inside, next: NextFunction) => void;

const waiting = new RequestSlot<Inside>('inside');

const arrive: RequestHandler = function versioned(req, _res, next) {
  waiting.get(req)?.(next);
};

/**
 * A real Express router with one layer. Going through it lets Express itself set and restore
 * `req.params`, `req.route`, `req.baseUrl` and `req.url`, and shows the path to tracing tools.
 */
export function createSubRouter(
  options: RouterOptions,
  addLayer: (router: Router, handler: RequestHandler) => void,
): SubRouter {
  const router = Router(options);
  addLayer(router, arrive);

  return function pass(req, res, inside, next) {
    // next('router') means the API router, not this one, which would swallow it.
    let leavesRouter = false;
    waiting.set(req, (leave) => {
      inside((signal?: unknown) => {
        leavesRouter = signal === 'router';
        leave(signal);
      });
    });
    router(req, res, (error?: unknown) => {
      next(leavesRouter ? 'router' : error);
    });
  };
}

/** `inner` inside a version prefix, if there is one. */
export function nestSubRouter(prefix: SubRouter | undefined, inner: SubRouter): SubRouter {
  if (!prefix) return inner;
  return (req, res, inside, next) => {
    const { params, baseUrl } = req;
    let rewritten: string | undefined;
    const insidePrefix = (leave: NextFunction): void => {
      const { url } = req;
      // The version's parameter is ours, and mergeParams would pass it on.
      req.params = params;
      inner(req, res, inside, (signal?: unknown) => {
        // Express may drop the slash when it puts the prefix back before a rewritten URL.
        if (req.url !== url && req.url.startsWith('/')) {
          rewritten = req.baseUrl.slice(baseUrl.length) + req.url;
        }
        leave(signal);
      });
    };
    prefix(req, res, insidePrefix, (signal?: unknown) => {
      req.url = rewritten ?? req.url;
      next(signal);
    });
  };
}
