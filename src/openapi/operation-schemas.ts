import type { JsonSchema, OpenApiContent, OpenApiOperation } from '../support/openapi-types';
import { mapValues } from '../support/values';

/** Where in an operation a schema stands. */
export type Place = 'parameter' | 'body' | 'success' | 'failure';

export function placeOfStatus(status: string): Place {
  return status.startsWith('2') ? 'success' : 'failure';
}

/** A copy of an operation with each of its schemas replaced. */
export function mapSchemas(
  operation: OpenApiOperation,
  replace: (schema: JsonSchema, place: Place, mediaType: string) => JsonSchema,
): OpenApiOperation {
  const inContent = (content: OpenApiContent, place: Place): OpenApiContent =>
    mapValues(content, (media, type) =>
      media.schema ? { ...media, schema: replace(media.schema, place, type) } : media,
    );
  const { parameters, requestBody, responses } = operation;
  return {
    ...operation,
    ...(parameters && {
      parameters: parameters.map((each) =>
        each.schema ? { ...each, schema: replace(each.schema, 'parameter', '') } : each,
      ),
    }),
    ...(requestBody && {
      requestBody: { ...requestBody, content: inContent(requestBody.content, 'body') },
    }),
    responses: mapValues(responses, (response, status) =>
      response.content
        ? { ...response, content: inContent(response.content, placeOfStatus(status)) }
        : response,
    ),
  };
}
