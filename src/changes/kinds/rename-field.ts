import type { JsonSchema } from '../../support/openapi-types';
import { setOwn } from '../../support/properties';
import { deleteField, fieldOf, type Fields, type Remove } from '../fields';
import {
  checkDifferent,
  checkFieldArguments,
  type FieldChange,
  fieldChange,
  type FieldName,
  type FieldOptions,
} from '../helper';
import { hasProperty, withoutProperty } from '../schema-edits';
import { movedWording } from '../wording';

/**
 * Older versions call the field `old`. Validation errors use that name too.
 *
 * @example
 * changesTo(Customer, { '<2': [renameField('name', 'fullName')] });
 */
export function renameField<T = unknown>(
  old: string,
  current: FieldName<T>,
  options: FieldOptions = {},
): FieldChange<T> {
  checkFieldArguments('renameField()', [old, current], options);
  checkDifferent('renameField()', 'name', old, current);
  return fieldChange(
    {
      name: `renameField(${old}, ${current})`,
      oldFields: [[old]],
      newFields: [[current]],
      move: { old: [old], current: [current] },
      respells: true,
      up(object) {
        deleteField(object, current);
        rename(object, old, current, deleteField);
      },
      down: (object, { remove }) => {
        rename(object, current, old, remove);
      },
      oldSchema: (object) => withPropertyRenamed(object, current, old),
      ended: (names) => movedWording(names.old(old), names.current(current)),
    },
    options,
  );
}

function rename(object: Fields, from: string, to: string, remove: Remove): void {
  const value = fieldOf(object, from);
  if (value === undefined) return;
  remove(object, from);
  setOwn(object, to, value);
}

function withPropertyRenamed(original: JsonSchema, from: string, to: string): JsonSchema {
  if (!hasProperty(original, from)) return original;
  const renamed = (name: string): string => (name === from ? to : name);
  const object = withoutProperty(original, to);
  const properties = Object.entries(object.properties ?? {}).map(
    ([name, schema]) => [renamed(name), schema] as const,
  );
  return {
    ...object,
    ...(object.properties && { properties: Object.fromEntries(properties) }),
    ...(object.required && { required: object.required.map(renamed) }),
  };
}
