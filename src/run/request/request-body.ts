import { Socket } from 'node:net';
import type { Request, Response } from 'express';
import { ApiError } from '../../errors/api-error';
import { copyData } from '../../support/json-copy';
import { isJsonType } from '../../support/media-type';
import type { MaybePromise } from '../../support/promises';
import { parseJsonBody, unreadable } from './parse-json';
import { hasContent, suspendListeners, wasBodyRead } from './peek';
import { isEmpty, isSameData, refuseIfTooDeep } from './request-data';

const UNKNOWN_TYPE = 'This route cannot read a body of this Content-Type.';
const MOUNT_ADVICE =
  'To accept such a body here, the server must put its parser in route.use(), before route.mount().';

/** Whether a request's body can be worked on. It parses JSON that nothing has read. */
export class RequestBody {
  /** What our own parsing gave: a private copy of the value, or the reason why there is none. */
  #parsed: { readonly value: unknown } | ApiError | undefined;
  #resumeListeners: (() => void) | undefined;
  readonly #req: Request;
  readonly #res: Response;

  constructor(req: Request, res: Response) {
    this.#req = req;
    this.#res = res;
  }

  /** Whether there is content that `req.body` does not show. */
  get isUnread(): boolean {
    const req = this.#req;
    // A stream that still flows may only be counted, and parsed by later middleware.
    if (req.readableEnded || (wasBodyRead(req) && !isEmpty(req.body))) return false;
    return this.#parsed ? this.#parsed instanceof ApiError : hasContent(req);
  }

  /** Why we could not parse it. Later middleware may still succeed, as with a higher limit. */
  get failure(): ApiError | undefined {
    return this.#parsed instanceof ApiError && this.isUnread ? this.#parsed : undefined;
  }

  parseIfJson(): MaybePromise<void> {
    const req = this.#req;
    const { 'content-type': type, 'content-length': length } = req.headers;
    const isSent = length !== undefined || hasContent(req);
    if (this.#parsed || !isSent || !isJsonType(type) || wasBodyRead(req)) return;

    this.#resumeListeners = suspendListeners(req);
    return parseJsonBody(req, this.#res).then((value) => {
      this.#parsed = (value instanceof ApiError ? value : refuseIfTooDeep(value)) ?? {
        value: copyData(value),
      };
      if (!(this.#parsed instanceof ApiError)) req.body = value;
    });
  }

  /**
   * Whether our parsed body must be withheld, because the client has closed its side. Express's
   * parsers then skip the bytes without a word, and with them their `verify`.
   */
  get isOrphaned(): boolean {
    const { readableEnded, socket } = this.#req;
    const isParsed = this.#parsed !== undefined && !(this.#parsed instanceof ApiError);
    return isParsed && !readableEnded && socket instanceof Socket && !socket.readable;
  }

  /** The refusal of a body that has stayed unread. */
  refusal(isMount: boolean): ApiError {
    if (this.isOrphaned) return unreadable();
    const remedy = isJsonType(this.#req.headers['content-type'])
      ? 'Send a Content-Type that the route accepts.'
      : 'Send application/json.';
    const refusal = this.failure ?? new ApiError(415, 'body_invalid', `${UNKNOWN_TYPE} ${remedy}`);
    if (!isMount || refusal.status === 400) return refusal;
    return new ApiError(refusal.status, refusal.code, `${refusal.message} ${MOUNT_ADVICE}`);
  }

  /** Lets middleware that listens along hear the bytes. */
  resume(): void {
    this.#resumeListeners?.();
  }

  /**
   * For a parser after which the changes cannot run again, as in a mounted router. If it stores what
   * we parsed from the same bytes, `req.body` is again as the changes and validation have left it.
   */
  protectFromParser(isMount: boolean): void {
    const [req, parsed] = [this.#req, this.#parsed];
    if (!parsed || parsed instanceof ApiError || req.readableEnded) return;
    let changed: unknown = req.body;
    let body = changed;
    Object.defineProperty(req, 'body', {
      configurable: true,
      enumerable: true,
      get: () => (isMount && this.isOrphaned ? undefined : body),
      set(value: unknown) {
        if (!req.readableEnded) changed = value;
        body = req.readableEnded && isSameData(value, parsed.value) ? changed : value;
      },
    });
  }
}
