import type { Request, Response } from 'express';
import { isThenable } from '../support/values';
import { isFieldChange } from './field-changes';
import type { Reply, VersionMiddleware } from './version-middleware';
import { withStatements } from './version-statement';

export type ReplyHook = 'response' | 'error';

const LIST_HEADERS = new Set(['link', 'set-cookie', 'vary']);

export function hookForStatus(status: number): ReplyHook | undefined {
  if (status >= 400) return 'error';
  return status >= 200 && status < 300 && status !== 204 ? 'response' : undefined;
}

/** The status of an error that blames the client. */
export function clientErrorStatus(error: unknown): number | undefined {
  const { status, statusCode, httpCode } = Object(error) as Record<string, unknown>;
  const code = [status, statusCode, httpCode].find((value) => typeof value === 'number');
  return code !== undefined && code >= 400 && code < 500 ? code : undefined;
}

/** Runs one hook of each middleware in turn. Gives a promise only if one of them does. */
export function runReplyHooks(
  all: readonly VersionMiddleware[],
  hook: ReplyHook,
  reply: Reply,
  req: Request,
): Promise<void> | undefined {
  const lastByHand = all.findLastIndex((each) => hook in each && !isFieldChange(each));
  for (const [at, middleware] of all.entries()) {
    const isFinal = hook === 'response' && at > lastByHand && isFieldChange(middleware);
    const result = withStatements(req, () =>
      isFinal ? middleware.finishResponse(reply) : middleware[hook]?.(reply, req),
    );
    if (isThenable(result)) {
      return Promise.resolve(result).then(() => runReplyHooks(all.slice(at + 1), hook, reply, req));
    }
  }
  return undefined;
}

/** What the app said about the bytes of the current shape is untrue of any other. */
export function forgetBytes(res: Response): void {
  res.removeHeader('ETag');
  res.removeHeader('Content-Length');
}

export function applyHead(res: Response, { status, headers }: Reply): void {
  forgetBytes(res);
  res.status(status);
  for (const [name, value] of Object.entries(headers)) {
    const text = typeof value === 'object' ? [...value] : String(value);
    if (LIST_HEADERS.has(name.toLowerCase())) res.append(name, text);
    else res.set(name, text);
  }
}
