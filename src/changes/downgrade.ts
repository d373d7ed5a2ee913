import { copyAsJson, withoutUndefined } from '../support/json-copy';
import { isList } from '../support/values';
import type { Copier } from './edits';
import { deleteField, type Fields, isFields } from './fields';
import { type ChangeContext, type DownContext, editEach } from './object-edit';
import type { EditStep } from './repeats';

// `delete` makes an object three times as slow to serialize. From this many objects on, it is
// faster to set fields to undefined, and to rebuild those objects once at the end.
const MANY_OBJECTS = 8;

const PLAIN_COPIER: Copier = { copy: (body) => copyAsJson(body), isAlwaysDue: false };

/**
 * Gives a private JSON body its old shape, through `steps` in the order given. The result is a
 * promise only if a step is async.
 */
export function downgrade(
  reply: { body: unknown; readonly status?: number },
  steps: readonly EditStep[],
  client: ChangeContext,
  { copy, isAlwaysDue }: Copier = PLAIN_COPIER,
): Promise<void> | undefined {
  let hasBlanks = false;
  let isCopyDue = false;
  let position = 0;

  function blankField(object: Fields, name: string): void {
    if (!Object.hasOwn(object, name)) return;
    object[name] = undefined;
    hasBlanks = true;
  }

  function sweep(): void {
    if (hasBlanks) reply.body = withoutBlanks(reply.body);
    hasBlanks = false;
  }

  function applyRest(): Promise<void> | undefined {
    for (let step = steps[position++]; step; step = steps[position++]) {
      const { change, locator, find } = step;
      if (isCopyDue) reply.body = copy(reply.body);
      // What the app's code puts in may be its own, which older changes must not edit.
      isCopyDue = isAlwaysDue || change.edit.appCode === 'edits';
      if (change.edit.appCode) sweep();
      const objects = find(reply.body, reply.status);
      const context: DownContext = {
        client,
        remove: objects.length < MANY_OBJECTS || isAlwaysDue ? deleteField : blankField,
        hadField: (object, field) => locator.hadField?.(field, object),
      };
      const pending = editEach(objects, change.edit.down, context);
      if (pending) return pending.then(applyRest);
    }
    sweep();
    if (isCopyDue && !isAlwaysDue) reply.body = copy(reply.body);
    return undefined;
  }
  return applyRest();
}

/** Keeps every object that has no blank. */
function withoutBlanks(value: unknown): unknown {
  if (isList(value)) {
    for (let at = 0; at < value.length; at++) {
      if (typeof value[at] === 'object') (value as unknown[])[at] = withoutBlanks(value[at]);
    }
    return value;
  }
  if (!isFields(value)) return value;

  let hasBlank = false;
  for (const name in value) {
    const field = value[name];
    if (field === undefined) hasBlank = true;
    else if (typeof field === 'object') {
      const swept = withoutBlanks(field);
      if (swept !== field) value[name] = swept;
    }
  }
  return hasBlank ? withoutUndefined(value) : value;
}
