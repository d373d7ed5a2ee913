import type { Request, Response } from 'express';
import { isThenable } from '../support/values';
import type { ReplyHook, ReplyKind } from '../changes/reply-hooks';
import type { Reply } from '../changes/version-middleware';
import { withStatements } from './version-statement';

const LIST_HEADERS = new Set(['link', 'set-cookie', 'vary']);

export function kindOfStatus(status: number): ReplyKind | undefined {
  if (status >= 400) return 'error';
  return status >= 200 && status < 300 && status !== 204 ? 'response' : undefined;
}

/** The status of an error that blames the client. */
export function clientErrorStatus(error: unknown): number | undefined {
  const { status, statusCode, httpCode } = Object(error) as Record<string, unknown>;
  const code = [status, statusCode, httpCode].find((value) => typeof value === 'number');
  return code !== undefined && code >= 400 && code < 500 ? code : undefined;
}

/** Runs the hooks in turn. Gives a promise only if one of them does. */
export function runReplyHooks(
  hooks: readonly ReplyHook[],
  reply: Reply,
  req: Request,
): Promise<void> | undefined {
  for (const [at, hook] of hooks.entries()) {
    const result = withStatements(req, () => hook(reply, req));
    if (isThenable(result))
      return Promise.resolve(result).then(() => runReplyHooks(hooks.slice(at + 1), reply, req));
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
