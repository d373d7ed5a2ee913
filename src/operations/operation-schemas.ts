import type { Form } from '../schemas/definition';
import type { JsonSchema, OpenApiContent, OpenApiOperation } from '../support/openapi-types';
import { isRecord, mapValues } from '../support/values';

/** Where in an operation a schema stands. A `header` is one of a reply. */
export type Place = 'parameter' | 'body' | 'success' | 'failure' | 'header';

export function placeOfStatus(status: string): Place {
  return status.startsWith('2') ? 'success' : 'failure';
}

export function formOf(place: Place, method?: string): Form {
  if (place === 'parameter' || place === 'header') return 'parameter';
  if (place !== 'body') return 'output';
  return method === 'PATCH' ? 'patch' : 'input';
}

type Replace = (schema: JsonSchema, place: Place, mediaType: string) => JsonSchema;

/** A copy of an operation with each of its schemas replaced. */
export function mapSchemas(operation: OpenApiOperation, replace: Replace): OpenApiOperation {
  const inContent = (content: OpenApiContent, place: Place): OpenApiContent =>
    mapValues(content, (media, type) =>
      media.schema ? { ...media, schema: replace(media.schema, place, type) } : media,
    );
  const inParameter = <T extends Record<string, unknown>>(each: T, place: Place): T => ({
    ...each,
    ...(Boolean(each.schema) && { schema: replace(each.schema as JsonSchema, place, '') }),
    ...(isRecord(each.content) && { content: inContent(each.content as OpenApiContent, place) }),
  });
  const { parameters, requestBody, responses } = operation;
  return {
    ...operation,
    ...(parameters && { parameters: parameters.map((each) => inParameter(each, 'parameter')) }),
    ...(requestBody && {
      requestBody: { ...requestBody, content: inContent(requestBody.content, 'body') },
    }),
    responses: mapValues(responses, (response, status) => ({
      ...response,
      ...(response.content && { content: inContent(response.content, placeOfStatus(status)) }),
      ...(isRecord(response.headers) && {
        headers: mapValues(response.headers, (each) =>
          isRecord(each) ? inParameter(each, 'header') : each,
        ),
      }),
    })),
  };
}
