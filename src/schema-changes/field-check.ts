import type { FieldPath } from '../changes/fields';
import { isEqual } from '../changes/repeats';
import { ConfigError } from '../errors/config-error';
import type { Definition } from '../schemas/definition';
import { objectsAt } from '../schemas/edit-objects';
import type { SchemaView } from '../schemas/view';
import { unique } from '../support/values';
import type { Roster } from './roster';
import type { SchemaChange } from './schema-change';
import { hasField } from './subject';

/** Refuses a change to a field that none of its schemas has, once those schemas are known. */
export class FieldCheck {
  /** The views just before the changes that have passed. */
  readonly #passed = new WeakSet<SchemaView>();

  /** `changes` are those of one version, oldest first. */
  run(changes: readonly SchemaChange[], current: SchemaView, roster: Roster): void {
    let view = current;
    for (const [at, change] of [...changes.entries()].reverse()) {
      view = view.before(change);
      if (this.#passed.has(view)) continue;
      const definitions = schemasOf(change, roster);
      if (!definitions) continue;
      const { newer } = view;
      const missing = change.change.edit.newFields.find(
        (field) => !definitions.some((definition) => hasField(newer, definition, field)),
      );
      const isRepeat = (): boolean => changes.slice(at + 1).some((other) => repeats(change, other));
      if (missing && !isRepeat()) throw unknownField(change, missing, definitions, newer);
      this.#passed.add(view);
    }
  }
}

/** Undefined while a route may yet bring one of them. */
function schemasOf(
  { subject: { listed } }: SchemaChange,
  roster: Roster,
): Definition[] | undefined {
  if (listed.names.some((name) => roster.named(name).length === 0)) return undefined;
  const definitions = roster.definitionsOf(listed);
  // An entry of `$defs` that is listed on its own cannot follow its references.
  const isIncomplete = ({ gaps }: Definition): boolean =>
    gaps.some((gap) => gap.startsWith('The $ref'));
  return definitions.every(isIncomplete) ? undefined : definitions;
}

function repeats(one: SchemaChange, other: SchemaChange): boolean {
  return (
    one.age === other.age &&
    one.change.name === other.change.name &&
    isEqual(one.change, other.change)
  );
}

function unknownField(
  change: SchemaChange,
  field: FieldPath,
  definitions: readonly Definition[],
  view: SchemaView,
): ConfigError {
  const objects = definitions.flatMap(({ reference }) =>
    objectsAt(view, reference, [], { entersLists: false }),
  );
  const names = unique(objects.flatMap(({ properties = {} }) => Object.keys(properties)));
  const gaps = unique(definitions.flatMap((definition) => definition.gaps));
  const remedy =
    names.length > 0
      ? `The fields at that point are: ${names.join(', ')}. ${remedyFor(change, field, definitions, view)}`
      : ['No field can be read.', ...gaps, 'Declare the fields in the schema.'].join(' ');
  return new ConfigError(
    'change_field_unknown',
    `${String(change)}, under '${change.rule}', names the field ${field.join('.')}, but no listed schema has it. ${remedy}`,
  );
}

function remedyFor(
  { change: { edit } }: SchemaChange,
  field: FieldPath,
  definitions: readonly Definition[],
  view: SchemaView,
): string {
  const exists = (path: FieldPath): boolean =>
    definitions.some((definition) => hasField(view, definition, path));
  if (edit.move && exists(edit.move.old))
    return 'Swap the arguments: the old name comes first, then the new one.';
  if (field.some((name) => name.includes('.')))
    return 'Only moveField() takes a dotted path. Use it, or give the inner schema a changesTo() of its own.';
  return 'Check the spelling. If a newer change renames the field, use its name from before that change.';
}
