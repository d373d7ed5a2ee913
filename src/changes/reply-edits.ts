import type { Change, FieldsChange } from './change';
import { downgrade } from './downgrade';
import type { ReplyEdit, ReplyHook } from './edits';
import { type EditStep, hasWorkOn, type Side, type StepOf } from './repeats';

/** What a running route does to a reply, newest change first. */
export function replyEditsOf(
  changes: readonly Change[],
  stepOf: Readonly<Record<'response' | 'error', StepOf>>,
): ReplyEdit[] {
  const edits: ReplyEdit[] = [];
  // Ready-made changes that follow each other are one edit, which tidies the body once.
  let row: FieldsChange[] = [];
  const endRow = (): void => {
    const edit = {
      isHandWritten: false,
      response: hookOf('response', row, stepOf.response),
      error: hookOf('error', row, stepOf.error),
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

function hookOf(side: Side, row: readonly FieldsChange[], stepOf: StepOf): ReplyHook | undefined {
  if (!row.some((change) => hasWorkOn(side, change))) return undefined;
  let steps: readonly EditStep[] | undefined;
  return function downgradeReply(reply, req, copier) {
    steps ??= row.flatMap((change) => stepOf(change) ?? []);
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
