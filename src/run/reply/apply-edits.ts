import type { Request } from 'express';
import type { Copier, ReplyEdit } from '../../changes/edits';
import type { Reply } from '../../changes/version-middleware';
import { isThenable } from '../../support/promises';
import { withStatements } from '../version-statement';
import type { ExactNumbers } from './exact-numbers';
import { copyOf } from './reply-body';

export type ReplyKind = 'response' | 'error';

/** Which hooks see a JSON reply with this status. */
export function kindOfStatus(status: number): ReplyKind | undefined {
  if (status >= 400) return 'error';
  return status >= 200 && status < 300 && status !== 204 ? 'response' : undefined;
}

/** Passes a JSON reply through the edits in turn. Gives a promise only if one of them does. */
export function applyEdits(
  edits: readonly ReplyEdit[],
  reply: Reply,
  numbers: ExactNumbers | undefined,
  req: Request,
): Promise<void> | undefined {
  const copier: Copier = {
    copy: (value) => copyOf({ value, numbers }),
    isAlwaysDue: numbers !== undefined,
  };
  let isError = false;
  let isPrivate = true;
  let position = 0;

  const applyRest = (): Promise<void> | undefined => {
    for (let edit = edits[position++]; edit; edit = edits[position++]) {
      if (edit.status) reply.status = edit.status(reply.status);
      // Once a hook has made the reply an error, it is one for all older changes.
      isError ||= reply.status >= 400;
      const hook = isError ? edit.error : edit.response;
      if (!hook) continue;

      if (!isPrivate && !edit.isHandWritten) reply.body = copier.copy(reply.body);
      isPrivate = !edit.isHandWritten && !copier.isAlwaysDue;
      const result = withStatements(req, () => hook(reply, req, copier));
      if (isThenable(result)) return Promise.resolve(result).then(applyRest);
    }
    return undefined;
  };
  return applyRest();
}
