import { ConfigError, show } from '../errors/config-error';
import type { Description } from '../routes/description';
import { isRecord } from '../support/values';
import { isStandardSchema } from '../validation/schema';

const CONTENT = "content: { 'application/json': { schema } }";
const RESPONSE = `{ description, ${CONTENT} }`;
const SCHEMA_KEYWORDS = ['type', 'properties', 'items', 'enum', 'allOf', 'anyOf', 'oneOf'];

/**
 * Refuses a schema that stands where OpenAPI has an object around it. It would count as no schema,
 * so that no change and no check would reach that body. `owner` names the route or the webhook.
 */
export function checkOperation(
  { parameters = [], requestBody, responses = {} }: Description,
  owner: string,
): void {
  const refuse = (place: string, value: unknown, form: string): never => {
    const found = isSchema(value) ? 'a schema' : show(value);
    throw new ConfigError(
      'option_invalid',
      `In the description of ${owner}, ${place} is ${found}. Write ${form} there.`,
    );
  };
  const objectAt = (place: string, value: unknown, form: string): Record<string, unknown> =>
    isRecord(value) && !isSchema(value) ? value : refuse(place, value, form);
  /** For media types and for headers. */
  const checkEach = (place: string, byName: unknown, form: string): void => {
    // A header may be called `type`, so keywords say nothing here.
    const isMap = isRecord(byName) && !isStandardSchema(byName);
    for (const [name, each] of Object.entries(isMap ? byName : refuse(place, byName, form)))
      objectAt(`${place}[${show(name)}]`, each, '{ schema }');
  };
  const checkContent = (place: string, content: unknown): void => {
    checkEach(`${place}.content`, content, "{ 'application/json': { schema } }");
  };

  parameters.forEach((parameter: unknown, at) => {
    const [place, form] = [`parameters[${String(at)}]`, '{ name, in, schema }'];
    if (!isRecord(parameter) || !(parameter.$ref ?? (parameter.name && parameter.in)))
      refuse(place, parameter, form);
    else if (parameter.content !== undefined) checkContent(place, parameter.content);
  });
  if (requestBody)
    checkContent('requestBody', objectAt('requestBody', requestBody, `{ ${CONTENT} }`).content);
  for (const [status, response] of Object.entries(responses)) {
    if (status.startsWith('x-')) continue;
    const place = `responses[${show(status)}]`;
    const { content = {}, headers = {}, schema } = objectAt(place, response, RESPONSE);
    if (schema !== undefined) refuse(place, response, RESPONSE);
    checkContent(place, content);
    checkEach(`${place}.headers`, headers, "{ 'X-Name': { schema } }");
  }
}

function isSchema(value: unknown): boolean {
  if (typeof value === 'function' || isStandardSchema(value)) return true;
  return isRecord(value) && SCHEMA_KEYWORDS.some((keyword) => keyword in value);
}
