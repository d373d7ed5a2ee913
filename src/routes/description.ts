import { ConfigError, show } from '../errors/config-error';
import { MethodNotes } from '../support/method-notes';
import type { JsonSchema, OpenApiOperation } from '../support/openapi-types';
import {
  A_BOOLEAN,
  A_LIST,
  A_STRING,
  AN_OBJECT,
  checkOptions,
  type Expectation,
  expecting,
} from '../support/options';
import { isList, isRecord } from '../support/values';
import type { Schema } from '../validation/schema';

/** Describes a route: the fields of an OpenAPI operation, and `returns`. */
export interface Description extends Partial<OpenApiOperation<Schema | JsonSchema>> {
  /** The schema of a successful reply, in its current shape. `[Schema]` is a list. */
  readonly returns?: Schema | JsonSchema | readonly [JsonSchema];
}

export const actionDescriptions = new MethodNotes<Description>();

export const A_DESCRIBABLE_SCHEMA = expecting(
  'a class, [Class], a Standard Schema or a JSON Schema',
  (value) => {
    const item = isList(value) && value.length === 1 ? value[0] : value;
    return typeof item === 'function' || isRecord(item);
  },
);

const FIELDS = {
  returns: A_DESCRIBABLE_SCHEMA,
  operationId: A_STRING,
  summary: A_STRING,
  description: A_STRING,
  tags: A_LIST,
  deprecated: A_BOOLEAN,
  parameters: A_LIST,
  requestBody: AN_OBJECT,
  responses: AN_OBJECT,
  security: A_LIST,
  externalDocs: AN_OBJECT,
  servers: A_LIST,
  callbacks: AN_OBJECT,
};

/** `others` are further fields that the owner takes. */
export function checkDescription(
  description: Description,
  owner: string,
  others: Readonly<Record<string, Expectation>> = {},
): void {
  if (!isRecord(description)) {
    throw new ConfigError('option_invalid', `${owner} got ${show(description)}. Pass an object.`);
  }
  const standard = Object.entries(description).filter(([field]) => !field.startsWith('x-'));
  checkOptions(owner, Object.fromEntries(standard), { ...others, ...FIELDS });
}
