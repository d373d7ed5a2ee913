import type { NextFunction, Request, Response } from 'express';
import { isJsonType } from '../support/media-type';
import { RequestSlot } from '../support/request-slot';
import { asFailure } from '../support/values';
import { hold, withoutReplacer } from './held-response';
import { takeHookFailureHandler } from './hook-failure';
import { copyAsJson, copyThroughText, type Replacer } from '../support/json-copy';
import { changeSetOf } from '../changes/change-set';
import { applyHead, clientErrorStatus, forgetBytes, kindOfStatus, runReplyHooks } from './reply';
import type { ReplyHook } from '../changes/reply-hooks';
import type { Reply } from '../changes/version-middleware';

type Send = (...args: unknown[]) => Response;

const interceptors = new RequestSlot<ReplyInterceptor>('interceptor');

/** Passes a request's one JSON reply through the hooks of its release. */
export class ReplyInterceptor {
  /** What was thrown, for `reply.error`. */
  error: unknown;
  #state: 'waiting' | 'holding' | 'done' = 'waiting';
  #hasFailed = false;
  #afterSending: (() => void) | undefined;
  readonly #req: Request;
  readonly #res: Response;
  readonly #json: Send;

  static of(req: Request): ReplyInterceptor | undefined {
    return interceptors.get(req);
  }

  static install(req: Request, res: Response): void {
    if (!interceptors.get(req)) interceptors.set(req, new ReplyInterceptor(req, res));
  }

  private constructor(req: Request, res: Response) {
    this.#req = req;
    this.#res = res;
    this.#json = res.json.bind(res);
    const jsonp: Send = res.jsonp.bind(res);
    const send: Send = res.send.bind(res);
    const ownSend: Send = (...args) => this.#onSend(send, args);
    res.json = (...args: unknown[]) => {
      // A cache that has wrapped res.send replays into it, so it must store the unchanged text.
      const isWrapped =
        res.send !== ownSend && isJsonType(res.get('Content-Type') ?? 'application/json');
      return isWrapped && this.#state === 'waiting'
        ? this.#json(...args)
        : this.#onValue(this.#json, args);
    };
    res.jsonp = (...args: unknown[]) => this.#onValue(jsonp, args);
    res.send = ownSend;
  }

  /** Whether a hook has failed, so that only the app's error handler may answer. */
  get hasFailed(): boolean {
    return this.#hasFailed;
  }

  get isHolding(): boolean {
    return this.#state === 'holding';
  }

  /** The app has cleared a hook's error, and the request has come to another route. */
  recover(): void {
    if (this.#hasFailed) this.#state = 'waiting';
    this.#hasFailed = false;
  }

  /** Sends the error of a hook on to error middleware. */
  fail(reason: unknown): void {
    const next = takeHookFailureHandler(this.#req);
    if (!this.#res.headersSent) forgetBytes(this.#res);
    // The action may still be running, and must not answer in the error handler's place.
    const release = hold(this.#res);
    this.#state = 'holding';
    this.#hasFailed = true;
    setImmediate(() => {
      release();
      this.#state = 'done';
      next?.(asFailure(reason));
    });
  }

  /** Leaves the route: after a reply that is being held, and not at all after a failed hook. */
  leave(signal: unknown, next: NextFunction): void {
    if (this.#hasFailed) return;
    if (this.#state === 'holding') {
      this.#afterSending = () => {
        next(signal);
      };
    } else if (this.#state === 'waiting' && signal && signal !== 'route' && signal !== 'router') {
      this.#offer(signal, next);
    } else next(signal);
  }

  #offer(error: unknown, next: NextFunction): void {
    this.error = error;
    const status = clientErrorStatus(error);
    const hooks = status && this.#hooksFor(status);
    if (!hooks) {
      next(error);
      return;
    }
    this.#transform(hooks, status, undefined, (reply) => {
      if (reply.body === undefined) {
        this.#state = 'waiting';
        next(error);
      } else {
        this.#res.type('json');
        this.#sendValue(this.#json, reply);
      }
    });
  }

  #onValue(send: Send, args: unknown[]): Response {
    if (this.#state === 'holding') return this.#res;
    takeStatus(args, this.#res);
    const { statusCode, app } = this.#res;
    const hooks = this.#hooksFor(statusCode);
    if (!hooks || args[0] === undefined) return send(...args);

    const replacer = app.get('json replacer') as Replacer | undefined;
    const body = replacer ? copyThroughText(args[0], replacer) : copyAsJson(args[0]);
    this.#transform(hooks, statusCode, body, (reply) => {
      this.#sendValue(send, reply);
    });
    return this.#res;
  }

  #onSend(send: Send, args: unknown[]): Response {
    const res = this.#res;
    if (this.#state === 'holding') return res;
    takeStatus(args, res);
    const [content] = args;
    const hooks = this.#hooksFor(res.statusCode);
    // Express hands any other value to res.json.
    const isText = typeof content === 'string' || ArrayBuffer.isView(content);
    if (!hooks || !isText || !isJsonType(res.get('Content-Type'))) return send(...args);

    if ((res.get('Content-Encoding') ?? 'identity') !== 'identity') {
      res.removeHeader('Content-Encoding');
      this.fail(
        new Error('A compressed reply cannot be changed for an older version. Send it plain.'),
      );
      return res;
    }
    const body = parseJson(content);
    if (body === undefined) return send(...args);
    this.#transform(hooks, res.statusCode, body, (reply) => {
      applyHead(res, reply);
      send(JSON.stringify(reply.body));
    });
    return res;
  }

  /** The hooks for a reply with this status, if it has any to pass. */
  #hooksFor(status: number): readonly ReplyHook[] | undefined {
    const kind = kindOfStatus(status);
    if (!kind || this.#state !== 'waiting' || this.#res.headersSent) return undefined;
    const hooks = changeSetOf(this.#req)?.replyHooks[kind];
    return hooks?.length ? hooks : undefined;
  }

  #transform(
    hooks: readonly ReplyHook[],
    status: number,
    body: unknown,
    send: (reply: Reply) => void,
  ): void {
    const reply: Reply = { status, headers: {}, body, error: this.error };
    const finish = (): void => {
      this.#state = 'done';
      send(reply);
      this.#afterSending?.();
    };
    this.#state = 'holding';
    try {
      const pending = runReplyHooks(hooks, reply, this.#req);
      if (!pending) {
        finish();
        return;
      }
      pending
        .finally(hold(this.#res))
        .then(finish)
        .catch((reason: unknown) => {
          this.fail(reason);
        });
    } catch (reason) {
      this.fail(reason);
    }
  }

  #sendValue(send: Send, reply: Reply): void {
    applyHead(this.#res, reply);
    if (this.#res.app.get('json replacer')) withoutReplacer(this.#res, () => send(reply.body));
    else send(reply.body);
  }
}

/** Express 4 still takes a status beside the body, on either side. */
function takeStatus(args: unknown[], res: Response): void {
  const at = args.length === 2 ? args.findLastIndex((arg) => typeof arg === 'number') : -1;
  if (at !== -1) res.status(args.splice(at, 1)[0] as number);
}

function parseJson(content: string | ArrayBufferView): unknown {
  try {
    // The decoder drops a byte-order mark.
    const bytes = typeof content === 'string' ? Buffer.from(content) : (content as Uint8Array);
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

/** Whether the request has its answer, or is waiting for one that only a hook's error may give. */
export function isAnswered(req: Request, res: Response): boolean {
  return res.headersSent || ReplyInterceptor.of(req)?.hasFailed === true;
}
