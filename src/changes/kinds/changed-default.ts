import { show } from '../../errors/config-error';
import { setOwn } from '../../support/properties';
import { fieldOf } from '../fields';
import {
  checkFieldArguments,
  type FieldChange,
  fieldChange,
  type FieldName,
  type FieldOptions,
  invalidChange,
  PLAIN_DATA,
} from '../helper';
import { propertyOf, withProperty } from '../schema-edits';
import { breaking } from '../wording';

/**
 * In older versions, a request without the field means `old`. The body of a PATCH is left alone.
 *
 * @example
 * changedDefault('sort', 'desc', { in: 'query' });
 */
export function changedDefault<T = unknown>(
  name: FieldName<T>,
  old: unknown,
  options: FieldOptions = {},
): FieldChange<T> {
  checkFieldArguments('changedDefault()', [name], options);
  if (old === undefined || !PLAIN_DATA.accepts(old)) {
    throw invalidChange(
      `changedDefault('${name}') got ${show(old)}. Pass the old default, as plain data.`,
    );
  }
  const text = JSON.stringify(old);
  return fieldChange(
    {
      name: `changedDefault(${name}, ${text})`,
      oldFields: [[name]],
      newFields: [[name]],
      fillsIn: true,
      up(object, { isPatch }) {
        if (!isPatch && fieldOf(object, name) === undefined)
          setOwn(object, name, structuredClone(old));
      },
      oldSchema(object, context) {
        const field = propertyOf(object, name);
        if (!field || context.isPatch) return object;
        const withDefault = { ...field, default: old };
        if (context.side === 'request') return withProperty(object, name, withDefault, false);
        return field.default === undefined ? object : withProperty(object, name, withDefault);
      },
      ended: (names) => breaking(`the default of ${names.current(name)} is no longer ${text}`),
      begun: (names) => breaking(`the default of ${names.old(name)} is now ${text}`),
    },
    options,
  );
}
