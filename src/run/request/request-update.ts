import type { Request, Response } from 'express';
import type { ListedMiddleware, RequestEdit } from '../../changes/edits';
import { type ApiError, validationFailed } from '../../errors/api-error';
import { andThen, type MaybePromise } from '../../support/promises';
import type { Checkpoint, RequestPlan } from '../route-plan';
import { withStatements } from '../version-statement';
import { type Original, OriginalBody, OriginalFields, OriginalQuery } from './originals';
import { RequestBody } from './request-body';
import { refuseIfTooDeep } from './request-data';

/** Undefined if the stage is to run. A hook may have answered the request itself. */
type Outcome = ApiError | 'answered' | 'skip' | undefined;

type Part = (RequestEdit | ListedMiddleware)['part'];

/** Brings a request up to date: each edit once, however often the body is read or the route changes. */
export class RequestUpdate {
  #plan!: RequestPlan;
  #progress: 'due' | 'begun' | 'finished' = 'due';
  #originalBody: OriginalBody | undefined;
  #originalQuery: OriginalQuery | undefined;
  /** What each edit did to the headers and the path's parameters, newest first. */
  #originalFields: { readonly part: Part; readonly original: Original }[] = [];
  /** The keys of the edits that the request has had. */
  readonly #applied = new Map<unknown, Part>();
  /** The listed middleware that is running. */
  #listed: { readonly key: unknown; readonly originals: readonly Original[] } | undefined;
  readonly #body: RequestBody;
  readonly #req: Request;
  readonly #res: Response;

  /** `outer` is that of an API router around this one. The body is parsed only once for both. */
  constructor(req: Request, res: Response, outer?: RequestUpdate) {
    this.#req = req;
    this.#res = res;
    this.#body = outer ? outer.#body : new RequestBody(req, res);
  }

  /** The refusal that is due unless later middleware can read the body. */
  get brokenBody(): ApiError | undefined {
    return this.#progress === 'begun' ? this.#body.failure : undefined;
  }

  begin(plan: RequestPlan): void {
    this.#plan = plan;
    this.#progress = 'due';
  }

  /** Does all that is due at a checkpoint, and can be done by now. */
  update(checkpoint: Checkpoint): MaybePromise<Outcome> {
    const { parsesJson, hasListed, isMount } = this.#plan;
    const outcome =
      this.#progress === 'finished'
        ? undefined
        : andThen(parsesJson ? this.#body.parseIfJson() : undefined, () =>
            this.#applyDue(checkpoint),
          );
    return andThen(outcome, (stop) => {
      this.#body.resume();
      if (checkpoint.isLast || hasListed) this.#body.protectFromParser(isMount);
      return stop ?? (checkpoint.listed && this.#beginListed(checkpoint.listed));
    });
  }

  /** Puts back what the edits have changed, for a route that declines. */
  undo(): void {
    this.#endListed();
    const isEdited =
      this.#originalBody?.isEdited === true || this.#originalQuery?.isEdited === true;
    if (this.#originalBody?.isEdited) this.#originalBody.restore();
    // What has edited nothing may have other effects, which must not happen twice.
    this.#reset((part) => isEdited || (part !== 'any' && part !== 'middleware'));
    this.#progress = 'finished';
  }

  #applyDue({ editCount, isLast }: Checkpoint): MaybePromise<Outcome> {
    const { edits, requiresBody, isMount } = this.#plan;
    // Middleware has run since we parsed the body, and may have been a parser that skipped it.
    if (this.#progress === 'begun' && this.#body.isOrphaned) return this.#body.refusal(isMount);
    this.#progress = isLast ? 'finished' : 'begun';

    const wasParsedAgain = this.#originalBody?.wasParsedAgain();
    if (this.#listed) this.#applied.set(this.#listed.key, 'middleware');
    this.#endListed();
    if (wasParsedAgain) this.#reset((part) => part !== 'headers' && part !== 'middleware');

    let due = edits.slice(0, editCount).filter(({ key }) => !this.#applied.has(key));
    if (this.#body.isUnread) {
      if (!isLast) due = withoutBody(due);
      else if (requiresBody || this.#body.failure) return this.#body.refusal(isMount);
    }
    const walksBody = (isLast && requiresBody) || due.some(usesBody);
    return (walksBody ? refuseIfTooDeep(this.#req.body) : undefined) ?? this.#apply(due);
  }

  #apply(edits: readonly RequestEdit[]): MaybePromise<Outcome> {
    if (edits.length === 0) return undefined;
    const usesQuery = edits.some(({ part }) => part === 'query' || part === 'any');
    const originals = this.#remember({ body: edits.some(usesBody), query: usesQuery });
    return andThen(this.#applyFrom(edits, 0), (outcome) => {
      for (const original of originals) original.afterEdits();
      return outcome;
    });
  }

  #applyFrom(edits: readonly RequestEdit[], position: number): MaybePromise<Outcome> {
    const [edit, req, res] = [edits[position], this.#req, this.#res];
    if (!edit) return undefined;
    this.#applied.set(edit.key, edit.part);
    const originals = this.#rememberFields(edit.part);
    // Middleware may have sent the headers early, as for a stream of events.
    const hadSentHeaders = res.headersSent;
    return andThen(
      withStatements(req, () => edit.apply(req)),
      (issues) => {
        for (const original of originals) original.afterEdits();
        if (issues?.length) return validationFailed(issues);
        if (res.writableEnded || res.headersSent !== hadSentHeaders) return 'answered';
        return this.#applyFrom(edits, position + 1);
      },
    );
  }

  #beginListed(key: unknown): Outcome {
    if (this.#applied.has(key)) return 'skip';
    // It may be the body's parser, and parsing is no edit.
    const body = !this.#body.isUnread && !refuseIfTooDeep(this.#req.body);
    this.#listed = { key, originals: this.#remember({ body, query: true }) };
    return undefined;
  }

  #endListed(): void {
    for (const original of this.#listed?.originals ?? []) original.afterEdits();
    this.#listed = undefined;
  }

  #remember({ body, query }: { body: boolean; query: boolean }): Original[] {
    const originals: Original[] = [];
    if (body) originals.push((this.#originalBody ??= new OriginalBody(this.#req)));
    if (query) originals.push((this.#originalQuery ??= new OriginalQuery(this.#req)));
    for (const original of originals) original.beforeEdits?.();
    return originals;
  }

  #rememberFields(part: Part): Original[] {
    if (part !== 'any' && part !== 'headers') return [];
    const originals = [this.#req.headers, this.#req.params].map((each) => new OriginalFields(each));
    this.#originalFields.unshift(...originals.map((original) => ({ part, original })));
    return originals;
  }

  /** Lets the edits of some parts run again, on the query, headers and parameters as they came. */
  #reset(runsAgain: (part: Part) => boolean): void {
    if (this.#originalQuery?.isEdited) this.#originalQuery.restore();
    this.#originalBody = this.#originalQuery = undefined;
    for (const { part, original } of this.#originalFields) if (runsAgain(part)) original.restore();
    this.#originalFields = this.#originalFields.filter(({ part }) => !runsAgain(part));
    for (const [key, part] of this.#applied) if (runsAgain(part)) this.#applied.delete(key);
  }
}

export function usesBody({ part }: { readonly part: Part }): boolean {
  return part === 'body' || part === 'any';
}

/** The edits that need not wait for the body. None may pass a hook, which may edit anything. */
function withoutBody(edits: readonly RequestEdit[]): RequestEdit[] {
  const firstHook = edits.findIndex(({ part }) => part === 'any');
  return edits.slice(0, firstHook === -1 ? undefined : firstHook).filter((edit) => !usesBody(edit));
}
