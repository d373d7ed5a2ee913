import { ConfigError, show } from '../errors/config-error';
import { A_DESCRIBABLE_SCHEMA, checkDescription, type Description } from '../routes/description';
import type { Report } from '../schemas/definition';
import type { SchemaView } from '../schemas/view';
import type { OpenApiOperation } from '../support/openapi-types';
import { checkOperation } from './check-operation';
import { mapSchemas } from './operation-schemas';

/** A webhook's payload, and OpenAPI's fields for the request that carries it. */
export interface WebhookDescription extends Omit<Description, 'returns' | 'requestBody'> {
  /** In its current shape: a class, a Standard Schema or a JSON Schema, or a list of one. */
  readonly payload: NonNullable<Description['returns']>;
}

export function checkWebhook(name: unknown, webhook: WebhookDescription): void {
  if (typeof name !== 'string' || name === '')
    throw invalid(`webhook() got the name ${show(name)}. Pass text such as 'customer.updated'.`);
  const owner = `webhook(${show(name)})`;
  checkDescription(webhook, owner, { payload: A_DESCRIBABLE_SCHEMA });
  const fields: Partial<Description & WebhookDescription> = webhook;
  if (!fields.payload || fields.returns || fields.requestBody)
    throw invalid(
      `${owner} needs the schema of what is sent as its payload, and takes neither returns nor requestBody.`,
    );
}

/** The request that a subscriber gets. Its body has the form of a reply. */
export function webhookOperation(
  name: string,
  {
    payload,
    responses = { '2XX': { description: 'The payload has been received.' } },
    ...fields
  }: WebhookDescription,
  { graph }: SchemaView,
  report: Report,
): OpenApiOperation {
  checkOperation({ ...fields, responses }, `the webhook ${name}`);
  // What the subscriber answers is no body of the API's, so no change applies to it.
  const operation = mapSchemas({ ...fields, responses } as OpenApiOperation, (schema) =>
    graph.describe(schema, 'parameter', report),
  );
  const schema = graph.describe(payload, 'output', report);
  return {
    ...operation,
    requestBody: { required: true, content: { 'application/json': { schema } } },
  };
}

function invalid(message: string): ConfigError {
  return new ConfigError('option_invalid', message);
}
