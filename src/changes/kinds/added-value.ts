import { ANYTHING } from '../../support/options';
import {
  checkFieldArguments,
  checkValues,
  type FieldChange,
  fieldChange,
  type FieldName,
  type FieldOptions,
  type FieldValue,
  invalidChange,
} from '../helper';
import { propertyOf, withProperty, withValueReplaced } from '../schema-edits';
import { breaking } from '../wording';
import { choicePattern, replaceValue } from './rename-value';

/** The options of `addedValue()`. */
export interface AddedValueOptions extends FieldOptions {
  /** What older versions get in place of the value. */
  readonly shownAs: FieldValue;
}

const SEPARATOR = '(?:, | ?\\| ?)';

/**
 * Older versions do not know this value of the field, and get another in their replies.
 *
 * @example
 * addedValue('status', 'paused', { shownAs: 'active' });
 */
export function addedValue<T = unknown>(
  name: FieldName<T>,
  value: FieldValue,
  options: AddedValueOptions,
): FieldChange<T> {
  checkFieldArguments('addedValue()', [name], options, { shownAs: ANYTHING });
  const { shownAs } = options;
  if ([undefined, value].includes(shownAs)) {
    throw invalidChange(
      `addedValue('${name}') needs the option shownAs, with a value that older versions know.`,
    );
  }
  checkValues('addedValue()', [value, shownAs]);
  const [text, shownText] = [JSON.stringify(value), JSON.stringify(shownAs)];
  const choice = `["']?${choicePattern(value)}["']?`;
  const mention = new RegExp(`${SEPARATOR}${choice}|${choice}${SEPARATOR}`);
  return fieldChange(
    {
      name: `addedValue(${name}, ${text}, ${shownText})`,
      oldFields: [[name]],
      newFields: [[name]],
      down: (object) => {
        replaceValue(object, name, value, shownAs);
      },
      oldValue: (each) => (each === value ? shownAs : each),
      oldMessage: (message) => message.replace(mention, ''),
      oldSchema(object, context) {
        const field = propertyOf(object, name);
        if (!field) return object;
        const to = context.side === 'reply' ? shownAs : undefined;
        return withProperty(object, name, withValueReplaced(field, { from: value, to }, context));
      },
      ended: (names) =>
        breaking(
          `the field ${names.current(name)} may now be ${text}, which was shown as ${shownText}`,
        ),
      begun: (names) =>
        breaking(`the value ${text} of ${names.old(name)} is now shown as ${shownText}`),
    },
    options,
  );
}
