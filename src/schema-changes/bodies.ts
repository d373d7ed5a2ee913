import type { Side } from '../changes/repeats';
import { isJsonType } from '../support/media-type';
import type { JsonSchema, OpenApiContent, OpenApiOperation } from '../support/openapi-types';
import { unique } from '../support/values';

/** The schemas of the bodies on one side of an operation. */
export interface Bodies {
  /** By a key of `responses`. */
  readonly byStatus: ReadonlyMap<string, readonly JsonSchema[]>;
  /** For a status that has no schema of its own. */
  readonly otherwise: readonly JsonSchema[];
  readonly all: readonly JsonSchema[];
}

const RANGE_WITH_JSON = /^(?:\*|application)\/\*/;

export const SIDES = ['request', 'response', 'error'] as const;

/** With `hasReturns`, the first schema of a 2xx holds for each 2xx that has none. */
export function bodiesOf(
  { requestBody, responses }: OpenApiOperation,
  hasReturns: boolean,
): Record<Side, Bodies> {
  const replies = Object.entries(responses)
    .map(([status, { content }]) => [status.toUpperCase(), jsonSchemasOf(content)] as const)
    .filter(([, schemas]) => schemas.length > 0);
  const successes = new Map(replies.filter(([status]) => status.startsWith('2')));
  const failures = new Map(replies.filter(([status]) => /^[45]/.test(status)));
  // A form that the route parses is changed as JSON is.
  const sent = jsonSchemasOf(requestBody?.content);
  const sentAsForm = Object.values(requestBody?.content ?? {}).flatMap<JsonSchema>(
    ({ schema }) => schema ?? [],
  );
  return {
    request: bodies(new Map(), sent.length > 0 ? sent : sentAsForm),
    response: bodies(successes, hasReturns ? ([...successes.values()][0] ?? []) : []),
    error: bodies(failures, jsonSchemasOf(responses.default?.content)),
  };
}

export function schemasFor(
  { byStatus, otherwise }: Bodies,
  status: number | undefined,
): readonly JsonSchema[] {
  if (byStatus.size === 0) return otherwise;
  const text = String(status ?? 200);
  return byStatus.get(text) ?? byStatus.get(`${text.charAt(0)}XX`) ?? otherwise;
}

function bodies(byStatus: Bodies['byStatus'], otherwise: Bodies['otherwise']): Bodies {
  return { byStatus, otherwise, all: unique([...byStatus.values(), otherwise].flat()) };
}

function jsonSchemasOf(content: OpenApiContent = {}): JsonSchema[] {
  return Object.entries(content).flatMap(([type, { schema }]) =>
    schema && (isJsonType(type) || RANGE_WITH_JSON.test(type)) ? [schema] : [],
  );
}
