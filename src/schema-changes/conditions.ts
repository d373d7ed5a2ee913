import { fieldOf, isFields } from '../changes/fields';
import type { JsonSchema } from '../support/openapi-types';
import { isRecord } from '../support/values';

export type Condition = (value: unknown) => boolean;

/** The test of JSON Schema's `if`. Undefined if it asks for more than fields and their plain values. */
export function conditionOf(test: JsonSchema): Condition | undefined {
  const { type = 'object', required = [], properties = {}, ...others } = test;
  if (type !== 'object' || Object.keys(others).length > 0) return undefined;
  const constants = Object.entries(properties).map(([name, field]) => ({
    name,
    values: plainValuesOf(field),
  }));
  if (constants.some(({ values }) => !values)) return undefined;
  return (value) =>
    isFields(value) &&
    required.every((name) => fieldOf(value, name) !== undefined) &&
    constants.every(({ name, values }) => {
      const field = fieldOf(value, name);
      return field === undefined || values?.includes(field);
    });
}

export function valuesOf(schema: JsonSchema): readonly unknown[] | undefined {
  return 'const' in schema ? [schema.const] : schema.enum;
}

function plainValuesOf(field: unknown): readonly unknown[] | undefined {
  const values = isRecord(field) ? valuesOf(field) : undefined;
  return values?.every((value) => value === null || typeof value !== 'object') ? values : undefined;
}
