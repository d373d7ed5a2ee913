import type { NextFunction, Request, Response } from 'express';
import { oncePerRequest, onlyWhen, type Refuse, type Step } from '../support/steps';
import { andThen, attempt, defineOwn } from '../support/values';
import {
  hasUnreadBody,
  hasUnreadJson,
  isExpressParser,
  limitDepthStep,
  readJsonStep,
  requireReadBodyStep,
} from './body';
import { isFieldChange } from '../changes/field-change';
import { takeHookFailureHandler } from './hook-failure';
import type { Change, ChangeSet } from '../changes/change-set';
import { isAnswered, ReplyInterceptor } from './reply-interceptor';
import type { VersionMiddleware } from '../changes/version-middleware';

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
  weave(own: readonly Step[], changeSet: ChangeSet, validatesBody: boolean): readonly Step[] {
    const changes = changeSet.changes.filter(worksOnRequests);
    if (changes.length === 0 && !validatesBody) return own;

    // All entries wait for the route's own parser. Without one, we read JSON ourselves.
    const afterParser = own.findIndex(isExpressParser) + 1;
    const steps = [keepQuery, ...own.slice(0, afterParser)];
    const needsBody = validatesBody || changes.some((change) => change.kind === 'hooks');
    const hasParser = afterParser > 0 || changes.some((change) => change.name === 'jsonParser');
    if (needsBody && !hasParser) steps.push(this.#readJson);

    // Any middleware may be the one that reads a form or an upload. So the hooks that are due get
    // a chance before each, and run once: at the first that finds the body read, or else last.
    const due: Step[] = [];
    const addMiddleware = (step: Step): void => {
      steps.push(...due.map((hook) => onlyWhen((req) => !hasUnreadBody(req), hook)), step);
    };
    for (const [at, change] of changes.entries()) {
      if (change.kind === 'middleware') addMiddleware(oncePerRequest(change, change.step));
      if (change.kind !== 'hooks') continue;
      if (due.length === 0) due.push(oncePerRequest(changeSet, this.#limitDepth));
      if (isFieldChange(change.middleware)) due.push(this.#requireReadBody);
      due.push(
        oncePerRequest(
          identityOf(change, changes.slice(0, at)),
          requestHookStep(change.middleware),
        ),
      );
    }
    own.slice(afterParser).forEach(addMiddleware);
    return [...steps, ...due, ...(validatesBody ? [this.#requireReadBody, this.#limitDepth] : [])];
  }
}

function worksOnRequests(change: Change): boolean {
  return (
    change.kind === 'middleware' || (change.kind === 'hooks' && 'request' in change.middleware)
  );
}

/** Two routes may each list an equal rename, which would drop the field if a request passed both. */
function identityOf(change: Change, earlier: readonly Change[]): unknown {
  if (change.kind !== 'hooks' || !isFieldChange(change.middleware)) return change;
  if (change.middleware.edit.kind !== 'renamed') return change;
  const repeats = earlier.filter(({ name }) => name === change.name).length;
  return JSON.stringify([change.name, change.middleware.requestPath, repeats]);
}

/** Express 5 parses `req.query` afresh on each read, which would undo a hook's edits. */
function keepQuery(req: Request, _res: Response, next: NextFunction): void {
  defineOwn(req, 'query', req.query);
  next();
}

function requestHookStep(middleware: VersionMiddleware): Step {
  return function requestHook(req: Request, res: Response, next: NextFunction) {
    const proceed = (): void => {
      if (!isAnswered(req, res)) next();
    };
    attempt(
      () => andThen(middleware.request?.(req), proceed),
      (error) => {
        const interceptor = ReplyInterceptor.of(req);
        if (interceptor) interceptor.fail(error);
        else takeHookFailureHandler(req)?.(error);
      },
    );
  };
}
