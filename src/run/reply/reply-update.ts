import type { Request, Response } from 'express';
import type { ReplyEdit } from '../../changes/edits';
import type { Reply } from '../../changes/version-middleware';
import type { RoutePlan } from '../route-plan';
import { applyEdits, kindOfStatus } from './apply-edits';
import { markOf, type Preconditions, withSuffix } from './entity-tags';
import { hold, suspendReplacer } from './held-response';
import { bodyFromContent, bodyFromValue, type ReplyBody, textOf } from './reply-body';
import { applyHead, carriesJson, changeStatus, clientErrorStatus, forgetBytes } from './reply-head';
import { warnOfUnchangedReply } from './unchanged-warning';

type Send = (content: unknown) => unknown;

/** The run that a reply belongs to. */
interface Owner {
  readonly error: unknown;
  fail(reason: unknown): void;
}

/** Turns a route's one reply into its old shape. */
export class ReplyUpdate {
  #state: 'waiting' | 'held' | 'changed' | 'abandoned' = 'waiting';
  #marksTag: boolean;
  #afterSending: (() => void) | undefined;
  #resumeReplacer: (() => void) | undefined;
  readonly #mark: string;
  readonly #plan: RoutePlan;
  readonly #edits: readonly ReplyEdit[];
  readonly #req: Request;
  readonly #res: Response;
  readonly #preconditions: Preconditions | undefined;
  readonly #owner: Owner;

  constructor(
    plan: RoutePlan,
    req: Request,
    res: Response,
    preconditions: Preconditions | undefined,
    owner: Owner,
  ) {
    this.#mark = markOf(req.apiVersion);
    this.#plan = plan;
    this.#edits = plan.changeSet.replyEdits;
    this.#req = req;
    this.#res = res;
    this.#preconditions = preconditions;
    this.#owner = owner;
    this.#marksTag = this.#hasHooksFor(200);
    if (this.#marksTag) preconditions?.rejectUnmarked();
  }

  /** Whether a JSON reply that is sent now has hooks to pass. */
  get isDue(): boolean {
    const res = this.#res;
    return this.#state === 'waiting' && !res.headersSent && this.#hasHooksFor(res.statusCode);
  }

  /** Whether hooks are at work on the reply. */
  get isHeld(): boolean {
    return this.#state === 'held';
  }

  get isChanged(): boolean {
    return this.#state === 'changed' || this.isHeld;
  }

  /** Changes what was given to `res.json`, and has `send` send the result. */
  changeValue(value: unknown, send: Send): void {
    const body = bodyFromValue(value, this.#res.app);
    this.#change(this.#res.statusCode, body, (reply) => {
      this.#sendValue(reply, body, send);
    });
  }

  /** The same for JSON text or bytes. Gives false, and sends nothing, if they are not JSON. */
  changeText(content: string | ArrayBufferView, send: Send): boolean {
    const res = this.#res;
    if ((res.get('Content-Encoding') ?? 'identity') !== 'identity') {
      res.removeHeader('Content-Encoding');
      const message =
        'A compressed reply cannot be changed for an older version. Send it uncompressed, and use the compression middleware.';
      this.#owner.fail(new Error(message));
      return true;
    }
    const body = bodyFromContent(content);
    if (!body) return false;
    const before = textOf(body, res.app);
    this.#change(res.statusCode, body, (reply) => {
      const after = textOf({ ...body, value: reply.body }, res.app);
      if (after !== before) forgetBytes(res);
      this.#setHead(reply);
      send(after === before ? content : after);
    });
    return true;
  }

  /** Lets the `error` hooks answer a thrown 4xx error. If none does, `passOn` is called. */
  offer(error: unknown, passOn: () => void): void {
    const [res, status] = [this.#res, clientErrorStatus(error)];
    if (!status || this.#state !== 'waiting' || res.headersSent || !this.#hasHooksFor(status)) {
      passOn();
      return;
    }
    const nothing = { value: undefined, numbers: undefined };
    this.#change(status, nothing, (reply) => {
      if (reply.body !== undefined) {
        res.type('json');
        this.#sendValue(reply, nothing, (value) => res.json(value));
        return;
      }
      this.#state = 'waiting';
      passOn();
    });
  }

  whenSent(proceed: () => void): void {
    this.#afterSending = proceed;
  }

  /** The reply goes out with the same bytes as in the current version, and so with the same tag. */
  passUnchanged(): void {
    if (this.#state === 'waiting' && this.#res.statusCode !== 304) this.#leaveTagUnmarked();
  }

  /** A change has failed. No hook sees the reply to that error. */
  abandon(): void {
    this.#state = 'abandoned';
    this.#resumeReplacer?.();
    if (this.#res.headersSent) return;
    forgetBytes(this.#res);
    this.#res.removeHeader('ETag');
  }

  /** Just before the headers go out, however the reply is sent. */
  finishHead(): void {
    const res = this.#res;
    this.#resumeReplacer?.();
    const isMissed = this.#state === 'waiting' && this.#hasHooksFor(res.statusCode);
    if (isMissed && carriesJson(res) && this.#req.method !== 'HEAD')
      warnOfUnchangedReply(this.#plan.route.path, this.#req);
    if (this.#state !== 'changed') changeStatus(res, this.#edits);
    const tag = this.#marksTag && res.statusCode < 400 && res.getHeader('ETag');
    if (typeof tag === 'string') res.setHeader('ETag', withSuffix(tag, this.#mark));
    for (const edit of this.#edits) edit.headers?.(res);
  }

  #hasHooksFor(status: number): boolean {
    const kind = kindOfStatus(status);
    return kind !== undefined && this.#edits.some((edit) => edit[kind]);
  }

  #change(status: number, { value, numbers }: ReplyBody, send: (reply: Reply) => void): void {
    const reply: Reply = { status, headers: {}, body: value, error: this.#owner.error };
    const finish = (): void => {
      this.#state = 'changed';
      send(reply);
      this.#afterSending?.();
    };
    const fail = (reason: unknown): void => {
      this.#owner.fail(reason);
    };
    this.#state = 'held';
    try {
      const pending = applyEdits(this.#edits, reply, numbers, this.#req);
      if (pending) pending.finally(hold(this.#res)).then(finish).catch(fail);
      else finish();
    } catch (reason) {
      fail(reason);
    }
  }

  #sendValue(reply: Reply, { numbers }: ReplyBody, send: Send): void {
    this.#setHead(reply);
    if (this.#res.app.get('json replacer')) this.#resumeReplacer = suspendReplacer(this.#res);
    send(numbers ? numbers.withRawJson(reply.body) : reply.body);
  }

  #setHead(reply: Reply): void {
    applyHead(this.#res, reply);
    // Without one of the app's, Express makes a tag from the bytes that it sends.
    if (!this.#res.hasHeader('ETag')) this.#leaveTagUnmarked();
  }

  #leaveTagUnmarked(): void {
    this.#marksTag = false;
    this.#preconditions?.acceptUnmarked();
  }
}
