import type { JsonSchema } from '../../support/openapi-types';
import { isList, isRecord, mapValues } from '../../support/values';

const HOLDS_SCHEMAS = new Set([
  ...['items', 'prefixItems', 'contains', 'unevaluatedItems'],
  ...['additionalProperties', 'propertyNames', 'unevaluatedProperties'],
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'contentSchema'],
]);
const HOLDS_SCHEMAS_BY_NAME = new Set([
  'properties',
  'patternProperties',
  'dependentSchemas',
  'dependencies',
]);

export const COMBINATORS = ['allOf', 'anyOf', 'oneOf'] as const;

/** A copy with each direct subschema replaced. Data, such as an `enum`, is never taken for one. */
export function mapSubschemas(
  schema: JsonSchema,
  replace: (subschema: JsonSchema) => JsonSchema,
): JsonSchema {
  const each = (value: unknown): unknown => {
    if (isList(value)) return value.map(each);
    return isRecord(value) ? replace(value) : value;
  };
  return mapValues(schema, (value, keyword) => {
    if (HOLDS_SCHEMAS.has(keyword)) return each(value);
    return HOLDS_SCHEMAS_BY_NAME.has(keyword) && isRecord(value) ? mapValues(value, each) : value;
  });
}
