import type { VersionDescription } from '../openapi/version-description';
import { mapSchemas, placeOfStatus } from '../operations/operation-schemas';
import { COMBINATORS } from '../schemas/subschemas';
import { isJsonType } from '../support/media-type';
import type { JsonSchema, OpenApiOperation } from '../support/openapi-types';
import { isList, isRecord, toList } from '../support/values';
import { webhookKey } from './compare-routes';
import { showPath } from './compare/causes';

// Where an object could stand without any schema saying so.

const DEFINES_VALUE = ['$ref', 'enum', 'const', ...COMBINATORS];

export function lacksReplySchema({ responses }: OpenApiOperation): boolean {
  const successes = Object.entries(responses).filter(
    ([status]) => placeOfStatus(status) === 'success' && status !== '204',
  );
  return successes.length > 0 && successes.every(([, { content }]) => !content);
}

/** Each part that may hold anything, as `Order.extra` or `GET /orders: extra`. */
export function openPartsOf({ operations, webhooks, schemas }: VersionDescription): string[] {
  const owners = [
    ...[...operations].map(([{ path }, each]) => [String(path), each] as const),
    ...[...webhooks].map(([name, each]) => [webhookKey(name), each] as const),
  ];
  const parts = Object.entries(schemas).flatMap(([name, schema]) =>
    openPaths(schema, [name]).map(showPath),
  );
  for (const [owner, { operation }] of owners) {
    mapSchemas(operation, (schema, place, mediaType) => {
      const isBody = (place === 'body' || place === 'success') && isJsonType(mediaType);
      for (const path of isBody ? openPaths(schema, []) : [])
        parts.push(path.length > 0 ? `${owner}: ${showPath(path)}` : owner);
      return schema;
    });
  }
  return parts;
}

function openPaths(value: unknown, path: readonly string[]): (readonly string[])[] {
  if (!isRecord(value)) return value === true ? [path] : [];
  const schema: JsonSchema = value;
  const { type, properties, additionalProperties, items, prefixItems } = schema;
  const hasContent = [properties, additionalProperties, items, prefixItems].some(
    (each) => each !== undefined,
  );
  const mayHoldObjects = toList(type ?? 'object').some(
    (each) => each === 'object' || each === 'array',
  );
  if (!hasContent && mayHoldObjects && !DEFINES_VALUE.some((keyword) => keyword in schema))
    return 'not' in schema || 'required' in schema ? [] : [path];
  return [
    ...COMBINATORS.flatMap((keyword) => schema[keyword] ?? []).flatMap((each) =>
      openPaths(each, path),
    ),
    ...Object.entries(properties ?? {}).flatMap(([name, each]) => openPaths(each, [...path, name])),
    ...openPaths(additionalProperties, [...path, '*']),
    ...[...(isList(prefixItems) ? prefixItems : []), items].flatMap((each) =>
      openPaths(each, [...path, '[]']),
    ),
  ];
}
