import { escapeRegExp } from '../support/values';
import type { Issue } from '../validation/schema';
import type { Shape } from '../schemas/shape';
import type { FieldsChange } from './change';
import {
  deleteField,
  type FieldPath,
  isFields,
  isIndex,
  isSamePath,
  pathsOfObjects,
  startsWith,
  valueAt,
} from './fields';
import type { ChangeContext, DownContext } from './object-edit';
import { historyOf, type PathHistory } from './path-history';

// Puts what a validator says into the names that the client sent. This happens before the `error`
// hooks, since one of them may flatten the errors into a form that we cannot read.

/** An error at a parent that the client's version does not have gives one for each of its fields. */
export function oldIssues(
  issue: Issue,
  changes: readonly FieldsChange[],
  body: unknown,
  shape?: Shape,
): Issue[] {
  if (changes.length === 0) return [issue];
  const fieldsAt = (path: FieldPath): string[] => {
    const value = valueAt(body, path);
    return [...(shape?.fieldsAt(path)?.keys() ?? (isFields(value) ? Object.keys(value) : []))];
  };
  const placesOf = (path: FieldPath, levels: number): PathHistory[] => {
    const own = historyOf(path, changes, body);
    if (levels <= 0 || path.length === 0) return [own];
    const inner = fieldsAt(path)
      .flatMap((name) => placesOf([...path, name], levels - 1))
      .filter(({ isNew }) => !isNew);
    const isGone = inner.length > 0 && inner.every((each) => !startsWith(each.path, own.path));
    return isGone ? inner : [own];
  };
  const levels = changes.reduce(
    (most, { edit }) => Math.max(most, (edit.move?.current.length ?? 1) - 1),
    0,
  );
  const message = withOldRelatives(issue, (path) => historyOf(path, changes, body).path);
  return placesOf(issue.path, levels).map((history) => ({
    path: history.path,
    message: oldMessage({ path: issue.path, message }, history),
  }));
}

/** Moves the fields of a private copy of the body back to where the client had them. */
export function restoreFields(
  body: unknown,
  changes: readonly FieldsChange[],
  client: ChangeContext,
): void {
  const context: DownContext = { client, remove: deleteField, hadField: () => undefined };
  for (const { edit, request } of changes.toReversed()) {
    if (!edit.move) continue;
    const objects = [...pathsOfObjects(body)].flatMap(([value, path]) =>
      isFields(value) && request?.covers(path, value, body) ? [value] : [],
    );
    for (const object of objects) edit.down?.(object, context);
  }
}

function oldMessage({ path, message }: Issue, history: PathHistory): string {
  const reworded = history.edits.reduce((text, edit) => edit.oldMessage?.(text) ?? text, message);
  if (isSamePath(path, history.path)) return reworded;

  // Joi and Yup give the whole path, though not the index in a `[Schema]`. Others give the last name.
  const starts = isIndex(path[0] ?? '') ? [0, 1] : [0];
  const spellings = starts.map((start) => [
    labelOf(path.slice(start)),
    labelOf(history.path.slice(start)),
  ]);
  if (!history.isInsideValue) spellings.push([lastNameOf(path), lastNameOf(history.path)]);
  for (const [current = '', old = ''] of spellings) {
    const mention = mentionOf(current);
    if (current && mention.test(reworded)) return reworded.replace(mention, () => old);
  }
  return reworded;
}

/** Joi and Yup also name the fields beside the one that is wrong, and those inside it. */
function withOldRelatives(
  { path, message }: Issue,
  oldPathOf: (path: FieldPath) => FieldPath,
): string {
  const oldName = (name: string, parent: FieldPath): string =>
    lastNameOf(oldPathOf([...parent, name]));
  if (!/\bpeers?\b|must contain at least one of/.test(message))
    return message.replace(/(?<=\bref:|\bRef\()[\w$]+/g, (name) =>
      oldName(name, path.slice(0, -1)),
    );
  const ownLabel = labelOf(path) || 'value';
  return message.replace(/(?<="| \[|, )[\w$]+(?=["\],])/g, (name, offset) =>
    offset === 1 && name === ownLabel ? name : oldName(name, path),
  );
}

/** Such as `items[0].quantity`. */
function labelOf(path: FieldPath): string {
  return path
    .map((step, depth) => (isIndex(step) ? `[${step}]` : depth > 0 ? `.${step}` : step))
    .join('');
}

function lastNameOf(path: FieldPath): string {
  return path.findLast((step) => !isIndex(step)) ?? '';
}

/** A name that is also a word, such as `email`, counts only where validators put a field's name. */
function mentionOf(name: string): RegExp {
  const before = /^[a-z]+$/.test(name) ? `(?<=^|["'\`]|each value in |property )` : '(?<![\\w$])';
  return new RegExp(`${before}${escapeRegExp(name)}(?![\\w$])`);
}
