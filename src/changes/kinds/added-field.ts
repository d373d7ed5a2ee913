import type { Request } from 'express';
import { copyAsJson } from '../../support/json-copy';
import { expecting } from '../../support/options';
import { andThen } from '../../support/promises';
import { deleteField, type Fields, putField } from '../fields';
import {
  checkFieldArguments,
  type FieldChange,
  fieldChange,
  type FieldName,
  type FieldOptions,
  PLAIN_DATA,
} from '../helper';
import type { ObjectEdit } from '../object-edit';
import { isRequired, withoutProperty } from '../schema-edits';
import { compatible } from '../wording';

/** The options of `addedField()`. */
export interface AddedFieldOptions extends FieldOptions {
  /**
   * Filled into an old client's request; on PATCH only where the schema requires the field. A
   * function may be async, and leaves the field out with `undefined`. In `migrate()` it has no `req`.
   */
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- `unknown` would leave a function's parameters untyped
  readonly default?: ((object: Fields, req: Request) => unknown) | {} | null | undefined;
}

const A_DEFAULT = expecting(
  'plain data or a function',
  (value) => typeof value === 'function' || PLAIN_DATA.accepts(value),
);

/**
 * Older versions do not have the field: it is left out of their replies, and dropped from their
 * requests.
 *
 * @example
 * addedField('currency', { default: 'EUR' });
 * addedField('tier', { default: async (_customer, req) => (await find(req.params.id))?.tier });
 */
export function addedField<T = unknown>(
  name: FieldName<T>,
  options?: AddedFieldOptions,
): FieldChange<T>;
/** The same, for a default whose type is not known. */
export function addedField<T = unknown>(
  name: FieldName<T>,
  options: FieldOptions & {
    /** Filled into an old client's request. */
    readonly default?: unknown;
  },
): FieldChange<T>;
export function addedField(
  name: string,
  options: FieldOptions & { readonly default?: unknown } = {},
): FieldChange {
  checkFieldArguments('addedField()', [name], options, { default: A_DEFAULT });
  const fallback = options.default;
  const hidden = hiddenField(
    `addedField(${name})`,
    name,
    'has no default, although the field is required.',
  );
  const isFilledIn = fallback !== undefined && options.request !== false;
  const ended: ObjectEdit['ended'] = (names) =>
    compatible(
      `the field ${names.current(name)} is new${isFilledIn ? ', and no longer filled in for the client' : ''}`,
    );
  if (fallback === undefined) return fieldChange({ ...hidden, ended }, options);

  const defaultFor = (object: Fields, req: Request | undefined): unknown =>
    typeof fallback === 'function'
      ? andThen((fallback as (object: Fields, req?: Request) => unknown)(object, req), (value) =>
          copyAsJson(value),
        )
      : structuredClone(fallback);
  return fieldChange(
    {
      ...hidden,
      settings: [fallback],
      fillsIn: true,
      up(object, context) {
        deleteField(object, name);
        if (context.isPatch && !context.requires(object, [name])) return undefined;
        return andThen(defaultFor(object, context.client.req), (value) => {
          putField(object, name, value);
        });
      },
      oldSchema: (object) => withoutProperty(object, name),
      ended,
    },
    options,
  );
}

/** A field that the action has and the client does not. `whyUnworkable` follows the change's name. */
export function hiddenField(
  changeName: string,
  name: string,
  whyUnworkable: string,
): Omit<ObjectEdit, 'ended'> {
  return {
    name: changeName,
    oldFields: [],
    newFields: [[name]],
    up: (object) => deleteField(object, name),
    down: (object, { remove }) => remove(object, name),
    oldSchema(object, context) {
      const without = withoutProperty(object, name);
      if (context.side === 'reply' || !isRequired(object, name)) return without;
      context.unworkable(`${changeName} ${whyUnworkable}`);
      // No such request can pass now, which the check must see as a break.
      return context.purpose === 'lock' ? { ...without, required: object.required } : without;
    },
  };
}
