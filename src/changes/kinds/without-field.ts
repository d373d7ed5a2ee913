import {
  checkFieldArguments,
  type FieldChange,
  fieldChange,
  type FieldName,
  type FieldOptions,
} from '../helper';
import { breaking, compatible } from '../wording';
import { hiddenField } from './added-field';

/**
 * Newer versions do not have the field, although the action still makes it for the older ones.
 *
 * @example
 * changesTo(Repository, { '>=2': [withoutField('has_downloads')] });
 */
export function withoutField<T = unknown>(
  name: FieldName<T>,
  options: FieldOptions = {},
): FieldChange<T> {
  checkFieldArguments('withoutField()', [name], options);
  return fieldChange(
    {
      ...hiddenField(`withoutField(${name})`, name, 'drops a field that the request requires.'),
      ended: (names) => compatible(`the field ${names.current(name)} is new`),
      begun: (names) => breaking(`the field ${names.old(name)} is gone`),
    },
    options,
  );
}
