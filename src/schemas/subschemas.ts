import type { JsonSchema } from '../support/openapi-types';
import { setOwn } from '../support/properties';
import { isList, isRecord, mapValues } from '../support/values';

export const HOLDS_SCHEMAS: ReadonlySet<string> = new Set([
  ...['items', 'prefixItems', 'additionalItems', 'contains', 'unevaluatedItems'],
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

type Replace = (subschema: JsonSchema) => JsonSchema;

/**
 * A copy with each direct subschema replaced. Data, such as an `enum`, is never taken for one.
 * `inNotes` replaces the references that validate nothing: those in an `x-` keyword, and in a
 * discriminator's mapping.
 */
export function mapSubschemas(schema: JsonSchema, replace: Replace, inNotes?: Replace): JsonSchema {
  const copy: JsonSchema = {};
  for (const keyword of Object.keys(schema)) {
    let value = schema[keyword];
    if (value === undefined) continue;
    if (typeof value === 'object') {
      if (HOLDS_SCHEMAS.has(keyword)) value = mapHeld(value, replace);
      else if (HOLDS_SCHEMAS_BY_NAME.has(keyword)) value = mapNamed(value, replace);
      else if (inNotes && keyword.startsWith('x-')) value = mapReferences(value, inNotes);
      else if (inNotes && keyword === 'discriminator') value = mapDiscriminator(value, inNotes);
    }
    setOwn(copy, keyword, value);
  }
  return copy;
}

/** A copy of any data, with each object that has a `$ref` or a discriminator replaced. */
export function mapReferences(value: unknown, replace: Replace): unknown {
  if (isList(value)) return value.map((item) => mapReferences(item, replace));
  if (!isRecord(value) || 'toJSON' in value) return value;
  if (refers(value)) return replace(value);
  return mapValues(value, (item) => mapReferences(item, replace));
}

/** Whether a schema itself has a `$ref`, or a discriminator with a mapping. */
export function refers({ $ref, discriminator }: JsonSchema): boolean {
  return typeof $ref === 'string' || (isRecord(discriminator) && isRecord(discriminator.mapping));
}

function mapHeld(value: unknown, replace: Replace): unknown {
  if (isList(value)) return value.map((item) => mapHeld(item, replace));
  return isRecord(value) ? replace(value) : value;
}

function mapNamed(value: unknown, replace: Replace): unknown {
  if (!isRecord(value)) return value;
  const copy = {};
  for (const name of Object.keys(value)) setOwn(copy, name, mapHeld(value[name], replace));
  return copy;
}

/** A mapping's references are bare text. One that `replace` leaves no reference for is dropped. */
function mapDiscriminator(value: unknown, replace: Replace): unknown {
  if (!isRecord(value) || !isRecord(value.mapping)) return value;
  const entries = Object.entries(value.mapping).flatMap(([tag, target]) => {
    const isReference = typeof target === 'string' && /[#:]/.test(target);
    const replaced = isReference ? replace({ $ref: target }).$ref : target;
    return replaced === undefined ? [] : [[tag, replaced] as const];
  });
  return { ...value, mapping: Object.fromEntries(entries) };
}

const ANNOTATION =
  /^(?:x-.*|title|description|default|examples?|deprecated|readOnly|writeOnly|\$comment)$/;

/** One schema that says what `body` and the keywords beside a reference to it say together. */
export function withSiblings(body: JsonSchema, { $ref: _, ...siblings }: JsonSchema): JsonSchema {
  const keywords = Object.keys(siblings);
  if (keywords.length === 0) return body;
  const clashes = keywords.some(
    (keyword) =>
      keyword in body && body[keyword] !== siblings[keyword] && !ANNOTATION.test(keyword),
  );
  return clashes
    ? { ...siblings, allOf: [body, ...(siblings.allOf ?? [])] }
    : { ...body, ...siblings };
}
