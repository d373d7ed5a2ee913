import type { JsonSchema } from '../../support/openapi-types';
import { A_FUNCTION, ANYTHING } from '../../support/options';
import type { Schema } from '../../validation/schema';
import type { Fields } from '../fields';
import {
  checkFieldArguments,
  type FieldChange,
  fieldChange,
  type FieldOptions,
  invalidChange,
} from '../helper';
import type { ChangeContext } from '../object-edit';
import { refusingOnThrow } from '../upgrade';
import { breaking } from '../wording';

/** The options of `reshape()`. Its functions edit the object in place, and may be async. */
export interface ReshapeOptions<Old = Fields, Current = Fields> extends FieldOptions {
  /** Brings an object of an old request up to date. If it throws, that is a 422. */
  readonly up?: (object: Old, context: ChangeContext) => unknown;
  /** Gives an object of a reply its old shape. What it adds is copied. */
  readonly down?: (object: Current, context: ChangeContext) => unknown;
  /** The old shape, if it differs. */
  readonly schema?: Schema | JsonSchema;
}

/**
 * Any other change to an object. The functions start for all objects of a body together, so that
 * look-ups can be batched.
 *
 * @example
 * reshape({
 *   async down(machine) {
 *     machine.user = await users.load(machine.ownerId);
 *   },
 *   schema: MachineV1,
 * });
 */
export function reshape<Old = Fields, Current = Fields>(
  options: ReshapeOptions<Old, Current>,
): FieldChange {
  checkFieldArguments('reshape()', [], options, {
    up: A_FUNCTION,
    down: A_FUNCTION,
    schema: ANYTHING,
  });
  const { up, down, schema } = options;
  if (!up && !down) throw invalidChange('reshape() has no function. Pass up, down or both.');
  const wording = breaking(
    schema === undefined ? 'the values have changed' : 'the shape has changed',
  );
  return fieldChange(
    {
      name: 'reshape()',
      settings: [up, down],
      oldFields: [],
      newFields: [],
      appCode: 'edits',
      up: up && refusingOnThrow([], (object, { client }) => up(object as Old, client)),
      down: down && ((object, { client }) => down(object as Current, client)),
      oldSchema(object, context) {
        const isReshaped = (context.side === 'request' ? up : down) !== undefined;
        return isReshaped && schema !== undefined
          ? context.resolve(context.describe(schema))
          : object;
      },
      ended: () => wording,
      begun: () => wording,
    },
    options,
  );
}
