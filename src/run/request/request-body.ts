import type { Request, Response } from 'express';
import { ApiError } from '../../errors/api-error';
import { copyData } from '../../support/json-copy';
import { isJsonType } from '../../support/media-type';
import type { MaybePromise } from '../../support/values';
import { parseJsonBody } from './parse-json';
import { hasContent, suspendListeners, wasBodyRead } from './peek';
import { isEmpty, isSameData, refuseIfTooDeep } from './request-data';

const UNKNOWN_TYPE = 'This route cannot read a body of this Content-Type. Send application/json.';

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

  /** The refusal of a body that has stayed unread. `advice` says where a parser would help. */
  refusal(advice: string | undefined): ApiError {
    const refusal = this.failure ?? new ApiError(415, 'body_invalid', UNKNOWN_TYPE);
    if (advice === undefined || refusal.status === 400) return refusal;
    return new ApiError(refusal.status, refusal.code, `${refusal.message} ${advice}`);
  }

  /** Leaves the body to the next stage. */
  handOver(isLast: boolean): void {
    this.#resumeListeners?.();
    if (isLast) this.#protectFromLateParser();
  }

  /**
   * A parser inside the action or a mounted router has no checkpoint after it. If it stores what we
   * parsed from the same bytes, `req.body` stays as the changes and validation have left it.
   */
  #protectFromLateParser(): void {
    const [req, parsed] = [this.#req, this.#parsed];
    if (!parsed || parsed instanceof ApiError || req.readableEnded) return;
    let body: unknown = req.body;
    Object.defineProperty(req, 'body', {
      configurable: true,
      enumerable: true,
      get: () => body,
      set(value: unknown) {
        if (!req.readableEnded || !isSameData(value, parsed.value)) body = value;
      },
    });
  }
}
