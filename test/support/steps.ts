import { setImmediate as tick } from 'node:timers/promises';
import { VersionMiddleware } from 'express-lapiv';

/** A version middleware with the given hooks. */
export const hooks = (methods) =>
  Object.assign(new (class Hooks extends VersionMiddleware {})(), methods);

/** A version middleware whose hooks all wait, and change nothing. */
export class Idle extends VersionMiddleware {
  request = () => tick();
  response = () => tick();
  error = () => tick();
}

export const decline = (_req, _res, next) => next('route');

/** The labels of the middleware that a request has passed. */
export const trailOf = (res) => (res.locals.trail ??= []);
export const note = (label) => (_req, res, next) => trailOf(res).push(label) && next();
export const sendTrail = (_req, res) => res.json(trailOf(res));
