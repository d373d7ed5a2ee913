import { copyAsJson, withoutUndefined } from '../support/json-copy';
import { isList } from '../support/values';
import type { Copier } from './edits';
import { deleteField, type Fields, isFields } from './fields';
import { type ChangeContext, type DownContext, editEach } from './object-edit';
import type { EditStep } from './repeats';

// `delete` makes an object three times as slow to serialize. From this many objects on, it is
// faster to set fields to undefined, and to rebuild those objects once at the end.
const MANY_OBJECTS = 8;
// Blanks pile up for a client that is many versions behind, and V8 slows down on such wide objects.
const STEPS_BETWEEN_SWEEPS = 10;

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
  // A sweep makes new objects, which would not be known as edited.
  const sweepsOnTheWay = !steps.some((step) => step.remembersObjects);
  let hasBlanks = false;
  let isCopyDue = false;
  let position = 0;
  let found: { readonly place: unknown; readonly objects: readonly Fields[] } | undefined;

  function blankField(object: Fields, name: string): void {
    if (object[name] === undefined) return;
    object[name] = undefined;
    hasBlanks = true;
  }

  function sweep(): void {
    if (!hasBlanks) return;
    reply.body = withoutBlanks(reply.body);
    hasBlanks = false;
    found = undefined;
  }

  function applyRest(): Promise<void> | undefined {
    for (let step = steps[position++]; step; step = steps[position++]) {
      const { change, locator, find, place } = step;
      if (isCopyDue) reply.body = copy(reply.body);
      // What the app's code puts in may be its own, which older changes must not edit.
      isCopyDue = isAlwaysDue || change.edit.appCode === 'edits';
      if (change.edit.appCode || (sweepsOnTheWay && position % STEPS_BETWEEN_SWEEPS === 1)) sweep();
      // A locator can tell what an object's schema had only if it has found the object itself.
      const asksForParent = (change.edit.move?.current.length ?? 1) > 1;
      const known = found?.place === place && !asksForParent ? found?.objects : undefined;
      const objects = known ?? find(reply.body, reply.status);
      found = place === undefined || isCopyDue ? undefined : { place, objects };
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
