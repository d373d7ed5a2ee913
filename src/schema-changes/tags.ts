import { type Fields, isFields, isSamePath, startsWith, valueAt } from '../changes/fields';
import type { ObjectEdit } from '../changes/object-edit';
import { ConfigError } from '../errors/config-error';
import { isList, unique } from '../support/values';
import type { Tag } from './changes-to';
import type { SchemaChange } from './schema-change';
import type { Subject } from './subject';

const NO_TAGS: readonly Tag[] = [];

export function hasTag(object: unknown, tags: readonly Tag[]): boolean {
  return tags.some((tag) => tag.every(({ path, value }) => valueAt(object, path) === value));
}

/** The objects, at any depth, that have one of the tags. */
export function findTagged(body: unknown, tags: readonly Tag[]): Fields[] {
  const found: Fields[] = [];
  const pending = tags.length > 0 ? [body] : [];
  for (const value of pending) {
    if (!isList(value) && !isFields(value)) continue;
    if (!isList(value) && hasTag(value, tags)) found.push(value);
    for (const inner of isList(value) ? value : Object.values(value))
      if (typeof inner === 'object') pending.push(inner);
  }
  return found;
}

/** Follows the tags through the changes to their own fields, newest change first. */
export class TagTrail {
  readonly #edits: { readonly edit: ObjectEdit; readonly subject?: Subject }[] = [];

  /** The ways in which the change's tag may read on each side: just before it, and just after. */
  pass(change: SchemaChange): Record<'request' | 'reply', readonly Tag[]> {
    const { subject } = change;
    const reply = this.#readingsOf(subject);
    if (subject.declaration.tag && reply.length === 0) {
      throw new ConfigError(
        'change_unworkable',
        `${String(change)} cannot find its objects by their tag, because a newer change takes a field of the tag out. Use a tag that every version has, or list the schema without a tag.`,
      );
    }
    this.#edits.push({ edit: change.change.edit, subject });
    return { request: this.#readingsOf(subject), reply };
  }

  passRouteChange(edit: ObjectEdit): void {
    this.#edits.push({ edit });
  }

  #readingsOf(subject: Subject): readonly Tag[] {
    const { tag } = subject.declaration;
    if (!tag) return NO_TAGS;
    let tags = [tag];
    for (const { edit, subject: theirs } of this.#edits) {
      if (theirs && !theirs.overlaps(subject)) continue;
      const older = tags.flatMap((each) =>
        [tagBefore(each, edit)].filter((one) => one !== undefined),
      );
      // A route's change edits only the objects at its paths, so both readings may be met.
      tags = theirs ? older : unique([...tags, ...older]);
    }
    return tags;
  }
}

/** How a tag reads just before an edit: itself if untouched, and undefined if it has lost a field. */
function tagBefore(tag: Tag, edit: ObjectEdit): Tag | undefined {
  const [field] = edit.newFields;
  if (!field || !tag.some(({ path }) => startsWith(path, field))) return tag;
  if (edit.oldFields.length === 0) return undefined;
  return tag.map(({ path, value }) => ({
    path:
      edit.move && startsWith(path, field) ? [...edit.move.old, ...path.slice(field.length)] : path,
    value: edit.oldValue && isSamePath(path, field) ? edit.oldValue(value) : value,
  }));
}
