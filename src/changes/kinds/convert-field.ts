import { copyAsJson, copyData } from '../../support/json-copy';
import type { JsonSchema } from '../../support/openapi-types';
import { A_BOOLEAN, A_FUNCTION, ANYTHING } from '../../support/options';
import { andThen } from '../../support/promises';
import { acceptsUndefined, type Schema } from '../../validation/schema';
import { fieldOf, putField } from '../fields';
import {
  checkFieldArguments,
  type FieldChange,
  fieldChange,
  type FieldName,
  type FieldOptions,
  invalidChange,
} from '../helper';
import type { SchemaContext } from '../object-edit';
import { isNullable, isRequired, propertyOf, withProperty } from '../schema-edits';
import { refusingOnThrow } from '../upgrade';
import { breaking } from '../wording';

/** The options of `convertField()`. A function that returns `undefined` leaves the field out. */
export interface ConvertFieldOptions<Old = unknown, Current = unknown> extends FieldOptions {
  /** Converts what an old client has sent, which is not validated yet. If it throws, that is a 422. */
  readonly up?: (value: Old) => unknown;
  /** Converts the value of a reply. */
  readonly down?: (value: Current) => unknown;
  /** The old type, for OpenAPI. */
  readonly schema?: Schema | JsonSchema;
  /** Gives `null` to `up` and `down` too. Otherwise it stays as it is. */
  readonly convertNull?: boolean;
}

/**
 * In older versions the field has another type or unit. Nothing runs for a missing field.
 *
 * @example
 * convertField('price', {
 *   up: (euros: number) => Math.round(euros * 100),
 *   down: (cents: number) => cents / 100,
 *   schema: z.number(),
 * });
 */
export function convertField<T = unknown, Old = unknown, Current = unknown>(
  name: FieldName<T>,
  options: ConvertFieldOptions<Old, Current>,
): FieldChange<T> {
  const own = { up: A_FUNCTION, down: A_FUNCTION, schema: ANYTHING, convertNull: A_BOOLEAN };
  checkFieldArguments('convertField()', [name], options, own);
  const { up, down, convertNull = false } = options;
  if (!up && options.request !== false) throw missingFunction(name, 'up', 'request');
  if (!down && options.response !== false && options.in !== 'query')
    throw missingFunction(name, 'down', 'response');

  const isDue = (value: unknown): boolean => value !== undefined && (value !== null || convertNull);
  const oldValue = (value: unknown): unknown =>
    down && isDue(value) ? down(copyAsJson(value) as Current) : value;
  return fieldChange(
    {
      name: `convertField(${name})`,
      settings: [up, down, convertNull],
      oldFields: [[name]],
      newFields: [[name]],
      rebuildsValue: true,
      up:
        up &&
        refusingOnThrow([name], (object) => {
          const value = fieldOf(object, name);
          if (!isDue(value)) return undefined;
          return andThen(up(value as Old), (result) => {
            putField(object, name, copyData(result));
          });
        }),
      down(object, { remove }) {
        const value = fieldOf(object, name);
        if (!isDue(value)) return undefined;
        return andThen(oldValue(value), (result) => {
          putField(object, name, copyAsJson(result), remove);
        });
      },
      oldValue,
      oldSchema: (object, context) => withOldType(object, name, options, context),
      ended: (names) => breaking(`the field ${names.current(name)} has another type or format`),
      begun: (names) => breaking(`the field ${names.old(name)} has another type or format`),
    },
    options,
  );
}

function withOldType(
  object: JsonSchema,
  name: string,
  { schema, convertNull }: ConvertFieldOptions<never, never>,
  context: SchemaContext,
): JsonSchema {
  const current = propertyOf(object, name);
  if (!current) return object;
  if (schema === undefined) {
    context.report(`convertField(${name}) has no schema.`);
    return withProperty(object, name, {});
  }
  const old = context.describe(schema);
  const gainsNull = !convertNull && isNullable(current, context) && !isNullable(old, context);
  const mayBeLeftOut = context.side === 'reply' && acceptsUndefined(schema);
  return withProperty(
    object,
    name,
    gainsNull ? { anyOf: [old, { type: 'null' }] } : old,
    isRequired(object, name) && !mayBeLeftOut,
  );
}

function missingFunction(name: string, option: string, side: string): Error {
  return invalidChange(
    `convertField('${name}') has no ${option}. Pass that function, or ${side}: false.`,
  );
}
