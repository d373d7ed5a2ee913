import type { NextFunction, Request, Response } from 'express';
import { oncePerRequest, onlyWhen, type Refuse, type Step } from '../support/steps';
import { andThen, attempt, defineOwn } from '../support/values';
import { hasUnreadBody, hasUnreadJson, isExpressParser } from '../validation/body';
import { limitDepthStep, readJsonStep, requireReadBodyStep } from '../validation/body';
import { isFieldChange } from './field-changes';
import type { Change, Release } from './release';
import { isAnswered, ReplyInterceptor } from './reply-interceptor';
import type { VersionMiddleware } from './version-middleware';

/** The steps that bring a request up to date, shared by all routes of an API router. */
export class RequestSteps {
  readonly #readJson: Step;
  readonly #limitDepth: Step;
  readonly #requireReadBody: Step;

  constructor(refuse: Refuse) {
    this.#readJson = onlyWhen(hasUnreadJson, readJsonStep(refuse));
    this.#limitDepth = limitDepthStep(refuse);
    this.#requireReadBody = requireReadBodyStep(refuse);
  }

  /** A route's own middleware, with the release's entries at the first place where they can run. */
  weave(own: readonly Step[], release: Release, validatesBody: boolean): readonly Step[] {
    const changes = release.changes.filter(worksOnRequests);
    if (changes.length === 0 && !validatesBody) return own;

    const firstHook = changes.findIndex((change) => change.kind === 'hooks');
    const leading = firstHook === -1 ? changes : changes.slice(0, firstHook);
    const hooks = changes.slice(leading.length).flatMap((change) => this.#stepsOf(change));
    if (hooks.length > 0) hooks.unshift(oncePerRequest(release, this.#limitDepth));

    const afterParser = own.findIndex(isExpressParser) + 1;
    const mustParse = afterParser === 0 && (hooks.length > 0 || validatesBody);
    // Any middleware may be the one that reads a form or an upload, so the hooks get a chance
    // before each. They run once, at the first chance that finds the body read.
    const chance = hooks.map((step) => onlyWhen((req) => !hasUnreadBody(req), step));

    return [
      ...(changes.length > 0 ? [keepQuery] : []),
      ...own.slice(0, afterParser),
      ...(mustParse ? [this.#readJson] : []),
      ...leading.flatMap((change) => this.#stepsOf(change)),
      ...own.slice(afterParser).flatMap((step) => [...chance, step]),
      ...hooks,
      ...(validatesBody ? [this.#requireReadBody, this.#limitDepth] : []),
    ];
  }

  #stepsOf(change: Change): Step[] {
    if (change.kind === 'middleware') return [oncePerRequest(change, change.step)];
    if (change.kind !== 'hooks') return [];
    const hook = oncePerRequest(change, requestHookStep(change.middleware));
    return isFieldChange(change.middleware) ? [this.#requireReadBody, hook] : [hook];
  }
}

function worksOnRequests(change: Change): boolean {
  return (
    change.kind === 'middleware' || (change.kind === 'hooks' && 'request' in change.middleware)
  );
}

/** Express 5 parses `req.query` afresh on each read, which would undo a hook's edits. */
function keepQuery(req: Request, _res: Response, next: NextFunction): void {
  defineOwn(req, 'query', req.query);
  next();
}

function requestHookStep(middleware: VersionMiddleware): Step {
  return function requestHook(req: Request, res: Response, next: NextFunction) {
    attempt(
      () =>
        andThen(middleware.request?.(req), () => {
          if (!isAnswered(req, res)) next();
        }),
      (error) => {
        // Not `next`: the route's own error middleware could resume with a half-changed request.
        const interceptor = ReplyInterceptor.of(req);
        if (interceptor) interceptor.fail(error);
        else req.next?.(error);
      },
    );
  };
}
