import { show } from '../../errors/config-error';
import { copyAsJson } from '../../support/json-copy';
import type { JsonSchema } from '../../support/openapi-types';
import { ANYTHING } from '../../support/options';
import { isThenable } from '../../support/promises';
import { acceptsUndefined, type Schema } from '../../validation/schema';
import { deleteField, type Fields, putField } from '../fields';
import {
  checkFieldArguments,
  type FieldChange,
  fieldChange,
  type FieldOptions,
  invalidChange,
} from '../helper';
import { withProperty } from '../schema-edits';
import { breaking } from '../wording';

/** The options of `removedField()`. */
export interface RemovedFieldOptions extends FieldOptions {
  /** Describes the field in OpenAPI. */
  readonly schema?: Schema | JsonSchema;
}

/**
 * Only older versions have the field. `compute` gives its value from the rest of the object, and
 * is not async.
 *
 * @example
 * removedField('inStock', (product: Product) => product.stock > 0, { schema: z.boolean() });
 */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- compute types its own argument
export function removedField<T = Fields>(
  name: string,
  compute: (object: T) => unknown,
  options: RemovedFieldOptions = {},
): FieldChange {
  checkFieldArguments('removedField()', [name], options, { schema: ANYTHING });
  if (typeof compute !== 'function') {
    throw invalidChange(
      `removedField('${name}') got ${show(compute)}. Pass a function that computes the value.`,
    );
  }
  const { schema } = options;
  return fieldChange(
    {
      name: `removedField(${name})`,
      settings: [compute],
      oldFields: [[name]],
      newFields: [],
      appCode: 'reads',
      up: (object) => deleteField(object, name),
      down(object, { remove }) {
        const value = compute(object as T);
        if (isThenable(value)) throw asyncCompute(name, value);
        putField(object, name, copyAsJson(value), remove);
      },
      oldSchema(object, context) {
        if (schema !== undefined) {
          const isAlwaysThere = context.side === 'reply' && !acceptsUndefined(schema);
          return withProperty(object, name, context.describe(schema), isAlwaysThere);
        }
        context.report(`removedField(${name}) has no schema.`);
        return withProperty(object, name, {}, false);
      },
      ended: (names) => breaking(`the field ${names.old(name)} is gone`),
    },
    options,
  );
}

function asyncCompute(name: string, result: PromiseLike<unknown>): Error {
  result.then(undefined, () => undefined);
  return invalidChange(
    `The function of removedField('${name}') is async. Use reshape() with an async down.`,
  );
}
