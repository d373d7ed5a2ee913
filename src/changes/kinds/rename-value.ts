import { setOwn } from '../../support/properties';
import { escapeRegExp, isList } from '../../support/values';
import { fieldOf, type Fields, withValue } from '../fields';
import {
  checkDifferent,
  checkFieldArguments,
  checkValues,
  type FieldChange,
  fieldChange,
  type FieldName,
  type FieldOptions,
  type FieldValue,
} from '../helper';
import { propertyOf, withProperty, withValueReplaced } from '../schema-edits';
import { breaking } from '../wording';

/**
 * Older versions spell one value of the field as `old`, in a list of values too.
 *
 * @example
 * renameValue('status', 'cancelled', 'canceled');
 */
export function renameValue<T = unknown>(
  name: FieldName<T>,
  old: FieldValue,
  current: FieldValue,
  options: FieldOptions = {},
): FieldChange<T> {
  checkFieldArguments('renameValue()', [name], options);
  checkValues('renameValue()', [old, current]);
  checkDifferent('renameValue()', 'value', old, current);
  const [oldText, currentText] = [JSON.stringify(old), JSON.stringify(current)];
  const mention = new RegExp(choicePattern(current));
  return fieldChange(
    {
      name: `renameValue(${name}, ${oldText}, ${currentText})`,
      oldFields: [[name]],
      newFields: [[name]],
      respells: true,
      up: (object) => {
        replaceValue(object, name, old, current);
      },
      down: (object) => {
        replaceValue(object, name, current, old);
      },
      oldValue: (value) => withValue(value, current, old),
      oldMessage: (message) => message.replace(mention, () => String(old)),
      oldSchema(object, context) {
        const field = propertyOf(object, name);
        if (!field) return object;
        return withProperty(
          object,
          name,
          withValueReplaced(field, { from: current, to: old }, context),
        );
      },
      ended: (names) =>
        breaking(`the value ${oldText} of ${names.current(name)} is now ${currentText}`),
      begun: (names) =>
        breaking(`the value ${currentText} of ${names.old(name)} is now ${oldText}`),
    },
    options,
  );
}

export function replaceValue(object: Fields, name: string, from: FieldValue, to: FieldValue): void {
  const value = fieldOf(object, name);
  if (value === from) setOwn(object, name, to);
  else if (isList(value)) setOwn(object, name, withValue(value, from, to));
}

/** Matches a value where a validator lists the choices: in quotes, or between commas or bars. */
export function choicePattern(value: FieldValue): string {
  const text = escapeRegExp(String(value));
  return `(?:(?<=[^"']["'])${text}(?=["'])|(?<=[:,|] |[[(|])${text}(?=$|[,\\])|]| \\|))`;
}
