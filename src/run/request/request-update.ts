import type { Request, Response } from 'express';
import type { RequestEdit } from '../../changes/edits';
import { type ApiError, validationFailed } from '../../errors/api-error';
import { andThen, type MaybePromise } from '../../support/values';
import type { Checkpoint, RequestPlan } from '../route-plan';
import { withStatements } from '../version-statement';
import { type Original, OriginalBody, OriginalHeaders, OriginalQuery, pinQuery } from './originals';
import { RequestBody } from './request-body';
import { refuseIfTooDeep } from './request-data';

/** Undefined if the route goes on. A hook may also have answered the request itself. */
type Outcome = ApiError | 'answered' | undefined;

/** Brings a request up to date: each edit once, however often the body is read or the route changes. */
export class RequestUpdate {
  #plan!: RequestPlan;
  #isFinished = false;
  #originals: { body?: OriginalBody; query?: OriginalQuery; headers?: OriginalHeaders } = {};
  /** The edits that the request has had, by their keys. */
  readonly #applied = new Map<unknown, RequestEdit>();
  readonly #body: RequestBody;
  readonly #req: Request;
  readonly #res: Response;

  constructor(req: Request, res: Response) {
    this.#req = req;
    this.#res = res;
    this.#body = new RequestBody(req, res);
  }

  /** The refusal that is due unless later middleware can read the body. */
  get brokenBody(): ApiError | undefined {
    return this.#isFinished ? undefined : this.#body.failure;
  }

  begin(plan: RequestPlan): void {
    this.#plan = plan;
    this.#isFinished = false;
    if (plan.keepsQuery) pinQuery(this.#req);
  }

  /** Does all that is due at a checkpoint, and can be done by now. */
  update(checkpoint: Checkpoint): MaybePromise<Outcome> {
    const outcome = this.#isFinished
      ? undefined
      : andThen(this.#plan.parsesJson ? this.#body.parseIfJson() : undefined, () =>
          this.#applyDue(checkpoint),
        );
    return andThen(outcome, (stop) => {
      this.#body.handOver(checkpoint.isLast);
      return stop;
    });
  }

  /** Puts back what the edits have changed, for a route that declines. */
  undo(): void {
    const { body, query } = this.#originals;
    const isEdited = body?.isEdited === true || query?.isEdited === true;
    for (const original of Object.values<Original>(this.#originals)) {
      if (original.isEdited) original.restore();
    }
    this.#originals = {};
    this.#isFinished = true;
    // A hook that has edited nothing may have other effects, which must not happen twice.
    this.#forget(({ part }) => isEdited || part !== 'any');
  }

  #applyDue({ editCount, isLast }: Checkpoint): MaybePromise<Outcome> {
    const { edits, requiresBody, parserAdvice } = this.#plan;
    if (this.#originals.body?.wasParsedAgain()) this.#startAgain();
    let due = edits.slice(0, editCount).filter(({ key }) => !this.#applied.has(key));
    this.#isFinished = isLast;

    if (this.#body.isUnread) {
      if (!isLast) due = withoutBody(due);
      else if (requiresBody || this.#body.failure) return this.#body.refusal(parserAdvice);
    }
    const walksBody = (isLast && requiresBody) || due.some(usesBody);
    return (walksBody ? refuseIfTooDeep(this.#req.body) : undefined) ?? this.#apply(due);
  }

  /** Middleware has parsed the body again, so the edits start from its result. */
  #startAgain(): void {
    const { query, headers } = this.#originals;
    if (query?.isEdited) query.restore();
    this.#originals = headers ? { headers } : {};
    this.#forget(({ part }) => part !== 'headers');
  }

  #apply(edits: readonly RequestEdit[]): MaybePromise<Outcome> {
    if (edits.length === 0) return undefined;
    const originals = this.#originalsFor(edits);
    for (const original of originals) original.beforeEdits?.();
    return andThen(this.#applyFrom(edits, 0), (outcome) => {
      for (const original of originals) original.afterEdits();
      return outcome;
    });
  }

  #applyFrom(edits: readonly RequestEdit[], position: number): MaybePromise<Outcome> {
    const [edit, req, res] = [edits[position], this.#req, this.#res];
    if (!edit) return undefined;
    this.#applied.set(edit.key, edit);
    // Middleware may have sent the headers early, as for a stream of events.
    const hadSentHeaders = res.headersSent;
    return andThen(
      withStatements(req, () => edit.apply(req)),
      (issues) => {
        if (issues?.length) return validationFailed(issues);
        if (res.writableEnded || res.headersSent !== hadSentHeaders) return 'answered';
        return this.#applyFrom(edits, position + 1);
      },
    );
  }

  #originalsFor(edits: readonly RequestEdit[]): Original[] {
    const [all, req, originals] = [this.#originals, this.#req, [] as Original[]];
    if (edits.some(usesBody)) originals.push((all.body ??= new OriginalBody(req)));
    if (edits.some(({ part }) => part === 'query' || part === 'any'))
      originals.push((all.query ??= new OriginalQuery(req)));
    if (edits.some(({ part }) => part === 'headers'))
      originals.push((all.headers ??= new OriginalHeaders(req)));
    return originals;
  }

  #forget(isForgotten: (edit: RequestEdit) => boolean): void {
    for (const [key, edit] of this.#applied) if (isForgotten(edit)) this.#applied.delete(key);
  }
}

export function usesBody({ part }: RequestEdit): boolean {
  return part === 'body' || part === 'any';
}

/** The edits that need not wait for the body. None may pass a hook, which may edit anything. */
function withoutBody(edits: readonly RequestEdit[]): RequestEdit[] {
  const firstHook = edits.findIndex(({ part }) => part === 'any');
  return edits.slice(0, firstHook === -1 ? undefined : firstHook).filter((edit) => !usesBody(edit));
}
