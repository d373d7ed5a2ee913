import type { Request } from 'express';
import { isFieldChange } from './field-change';
import { copyAsJson } from '../support/json-copy';
import type { Reply, VersionMiddleware } from './version-middleware';

export type ReplyKind = 'response' | 'error';

export type ReplyHook = (reply: Reply, req: Request) => unknown;

/** The hooks of version middleware, in the order given, by the kind of reply. */
export function replyHooksOf(
  outbound: readonly VersionMiddleware[],
): Record<ReplyKind, ReplyHook[]> {
  const responding = outbound.filter((each) => 'response' in each);
  const lastByHand = responding.findLastIndex((each) => !isFieldChange(each));

  const response = responding.flatMap((middleware, at): ReplyHook[] => {
    const hook: ReplyHook = (reply, req) => middleware.response?.(reply, req);
    if (!isFieldChange(middleware)) return [hook];
    const previous = responding[at - 1];
    const edit = at > lastByHand ? middleware.finishResponse.bind(middleware) : hook;
    return previous && !isFieldChange(previous) ? [copyAgain, edit] : [edit];
  });
  return {
    response,
    error: outbound.flatMap((middleware) => middleware.error?.bind(middleware) ?? []),
  };
}

/** A hand-written hook may have put one of the app's own objects into the body. */
function copyAgain(reply: Reply): void {
  reply.body = copyAsJson(reply.body);
}
