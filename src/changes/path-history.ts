import { isList } from '../support/values';
import type { FieldsChange } from './change';
import { fieldOf, type FieldPath, isFields, isIndex, startsWith } from './fields';
import type { ObjectEdit } from './object-edit';

// Follows one place in a request through its changes. All lists of changes are oldest first.

export interface PathHistory {
  /** As the client knows it. */
  readonly path: FieldPath;
  /** Whether the client's version does not have the field at all. */
  readonly isNew: boolean;
  /** Whether the place is a field inside a converted value, which `path` leads to. */
  readonly isInsideValue: boolean;
  /** The edits to this very field, newest first. */
  readonly edits: readonly ObjectEdit[];
}

/** `path` is as after all of `changes`. */
export function historyOf(
  path: FieldPath,
  changes: readonly FieldsChange[],
  body: unknown,
): PathHistory {
  const trail = new Trail(path, body);
  const edits: ObjectEdit[] = [];
  let [isNew, isInsideValue] = [false, false];
  for (const change of changes.toReversed()) {
    const { edit } = change;
    const [field] = edit.newFields;
    // From the inside out, since an object may hold another of its kind.
    for (let depth = trail.path.length - 1; field && depth >= 0; depth--) {
      if (!trail.passes(change, depth, field)) continue;
      const inside = trail.path.slice(depth + field.length);
      const isTheField = inside.every(isIndex);
      if (isTheField) edits.push(edit);
      isNew ||= edit.oldFields.length === 0;
      if (edit.move) trail.replace(depth, field, edit.move.old);
      if (edit.rebuildsValue) {
        trail.replace(depth + field.length, inside, []);
        isInsideValue ||= !isTheField;
      }
    }
  }
  return { path: trail.path, isNew, isInsideValue, edits };
}

/** Where `path` is after all of `changes`. Undefined if one of them removes it. */
export function newPath(
  path: FieldPath,
  changes: readonly FieldsChange[],
  body: unknown,
): FieldPath | undefined {
  const trail = new Trail(path, body);
  for (const change of changes) {
    const { oldFields, newFields, move } = change.edit;
    const [field] = oldFields;
    for (let depth = 0; field && depth < trail.path.length; depth++) {
      if (!trail.passes(change, depth, field)) continue;
      if (newFields.length === 0) return undefined;
      if (!move) continue;
      trail.replace(depth, field, move.current);
      depth += move.current.length - 1;
    }
  }
  return trail.path;
}

/** A path, with the value that holds each of its steps. The values stay when the names change. */
class Trail {
  path: FieldPath;
  #holders: unknown[] = [];
  readonly #body: unknown;

  constructor(path: FieldPath, body: unknown) {
    this.path = path;
    this.#body = body;
    let holder = body;
    for (const step of path) {
      this.#holders.push(holder);
      holder = isFields(holder) || isList(holder) ? fieldOf(holder, step) : undefined;
    }
  }

  /** Whether the path goes through `field` of one of the change's objects, at this depth. */
  passes({ request }: FieldsChange, depth: number, field: FieldPath): boolean {
    return (
      this.path[depth] === field[0] &&
      startsWith(this.path.slice(depth), field) &&
      request?.covers(this.path.slice(0, depth), this.#holders[depth], this.#body) === true
    );
  }

  replace(depth: number, steps: FieldPath, others: FieldPath): void {
    const holders = others.map((_, at) => (at === 0 ? this.#holders[depth] : undefined));
    this.path = this.path.toSpliced(depth, steps.length, ...others);
    this.#holders = this.#holders.toSpliced(depth, steps.length, ...holders);
  }
}
