import type { Change, FieldsChange } from './change';
import { downgrade } from './downgrade';
import type { ReplyEdit, ReplyHook } from './edits';
import type { EditStep } from './repeats';

/** What a running route does to a reply, newest change first. */
export function replyEditsOf(
  changes: readonly Change[],
  steps: Readonly<Record<'response' | 'error', readonly EditStep[]>>,
): ReplyEdit[] {
  const response = new Map(steps.response.map((step) => [step.change, step]));
  const error = new Map(steps.error.map((step) => [step.change, step]));
  const edits: ReplyEdit[] = [];
  // Ready-made changes that follow each other are one edit, which tidies the body once.
  let row: FieldsChange[] = [];
  const endRow = (): void => {
    const edit = {
      isHandWritten: false,
      response: hookOf(row.flatMap((change) => response.get(change) ?? [])),
      error: hookOf(row.flatMap((change) => error.get(change) ?? [])),
    };
    if (edit.response ?? edit.error) edits.push(edit);
    row = [];
  };

  for (const change of changes.toReversed()) {
    if (change.kind === 'fields') {
      row.push(change);
      continue;
    }
    const edit = ownEditOf(change);
    if (!edit) continue;
    endRow();
    edits.push(edit);
  }
  endRow();
  return edits;
}

function hookOf(steps: readonly EditStep[]): ReplyHook | undefined {
  if (steps.length === 0) return undefined;
  return function downgradeReply(reply, req, copier) {
    return downgrade(reply, steps, { version: req.apiVersion, req }, copier);
  };
}

function ownEditOf(change: Change): ReplyEdit | undefined {
  if (change.kind === 'head')
    return { isHandWritten: false, status: change.edit.status, headers: change.edit.reply };
  if (change.kind !== 'hooks') return undefined;
  const { middleware } = change;
  const [response, error] = (['response', 'error'] as const).map(
    (hook): ReplyHook | undefined =>
      middleware[hook] && ((reply, req) => middleware[hook]?.(reply, req)),
  );
  return (response ?? error) && { isHandWritten: true, response, error };
}
