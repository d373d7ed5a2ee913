import { descriptionOf } from '../operations/current-operation';
import { placeOfStatus } from '../operations/operation-schemas';
import { versionOf } from '../routes/declaration';
import { ANONYMOUS } from '../support/classes';
import type { JsonSchema, OpenApiContent, OpenApiOperation } from '../support/openapi-types';
import { isList, isRecord, mapValues } from '../support/values';
import type { Plan } from '../table/model';
import type { RouterMiddleware } from '../table/registry';
import { middlewareNamesOf } from '../table/rows';
import type { Credentials, RouteContract, ValueContract } from './contract';
import { byJson, sortedDeep } from './plain-schema';

type Wire = Pick<RouteContract, 'security' | 'parameters' | 'body' | 'responses' | 'headers'>;
type Serving = Pick<RouteContract, 'from' | 'sunset' | 'middleware' | 'authorized'>;

/** Which code serves a plan. */
export function servingOf(plan: Plan, routerMiddleware: readonly RouterMiddleware[]): Serving {
  const { route, action, signature, path } = plan;
  const ofRouter = routerMiddleware.filter(
    ({ layer, covers }) => layer <= route.layer && covers(path.text),
  );
  const middleware = [
    ...ofRouter.map(({ name }) => name),
    ...middlewareNamesOf(plan),
    ...(signature?.otherNames ?? []),
  ];
  return {
    from: versionOf(action)?.text ?? null,
    sunset: isoOf(route.declaration.policy?.sunsetAt),
    middleware: middleware.filter((name) => name !== ANONYMOUS),
    authorized: signature?.authorized.map((roles) => roles.toSorted()) ?? [],
  };
}

/** What a plan's operation takes and gives, with its schemas as they are written there. */
export function wireOf(plan: Plan, operation: OpenApiOperation): Wire {
  const { security = [], parameters = [], requestBody, responses } = operation;
  // The 422 that we add follows from the request's schemas, and is no promise of the app's.
  const promised = Object.entries(responses).filter(
    ([status]) =>
      (placeOfStatus(status) === 'success' && status !== '2XX') ||
      status in (descriptionOf(plan).responses ?? {}),
  );
  return {
    security: security.map(credentialsOf).sort(byJson),
    parameters: Object.fromEntries(
      parameters.map((each) => [valueKey(each.in, each.name), valueOf(each, each.in)]),
    ),
    body: requestBody
      ? { required: requestBody.required ?? false, content: schemasOf(requestBody.content) }
      : null,
    responses: Object.fromEntries(
      promised.flatMap(([status, { content = {} }]) => {
        const entries = Object.entries(schemasOf(content));
        if (entries.length === 0) return [[status, {}]];
        return entries.map(([type, schema]) => [`${status} ${type}`, schema]);
      }),
    ),
    headers: Object.fromEntries(
      promised.flatMap(([status, { headers }]) =>
        Object.entries(isRecord(headers) ? headers : {}).map(([name, header]) => [
          `${status} ${name.toLowerCase()}`,
          valueOf(isRecord(header) ? header : {}, 'header'),
        ]),
      ),
    ),
  };
}

/** Format 1 held no encoding, and no schema that stands under `content`. */
export function inFormat1(contract: RouteContract): RouteContract {
  const parameters = mapValues(contract.parameters, ({ required, schema, mediaType }) => ({
    required,
    schema: mediaType === undefined ? schema : {},
  }));
  return { ...contract, parameters, security: [], otherQuery: true, headers: {} };
}

export function valueKey(place: string, name: string): string {
  return `${place} ${place === 'header' ? name.toLowerCase() : name}`;
}

/** A copy with each schema replaced. */
export function mapContractSchemas<T extends Partial<RouteContract>>(
  contract: T,
  replace: (schema: JsonSchema) => JsonSchema,
): T {
  const { parameters, otherQuery, body, responses, headers } = contract;
  const inValue = (value: ValueContract): ValueContract => ({
    ...value,
    schema: replace(value.schema),
  });
  const inEach = (schemas: Readonly<Record<string, JsonSchema>>): Record<string, JsonSchema> =>
    mapValues(schemas, (schema) => replace(schema));
  return {
    ...contract,
    ...(parameters && { parameters: mapValues(parameters, inValue) }),
    ...(isRecord(otherQuery) && { otherQuery: replace(otherQuery) }),
    ...(body && { body: { ...body, content: inEach(body.content) } }),
    ...(responses && { responses: inEach(responses) }),
    ...(headers && { headers: mapValues(headers, inValue) }),
  };
}

export function isoOf(time = Infinity): string | null {
  return time < Infinity ? new Date(time).toISOString() : null;
}

export function schemasOf(content: OpenApiContent): Record<string, JsonSchema> {
  return mapValues(content, ({ schema }) => asObject(schema));
}

function asObject(schema: unknown): JsonSchema {
  if (isRecord(schema)) return schema;
  return schema === false ? { not: {} } : {};
}

function credentialsOf(requirement: Record<string, unknown>): Credentials {
  const sorted = mapValues(requirement, (scopes) =>
    isList(scopes) ? scopes.map(String).sort() : [],
  );
  return sortedDeep(sorted) as Credentials;
}

/** OpenAPI 3.1 §4.8.12.2 has the defaults. */
function valueOf(fields: Record<string, unknown>, place: string): ValueContract {
  const { required, content, explode, allowReserved, allowEmptyValue } = fields;
  const [mediaType, schema = asObject(fields.schema)] =
    Object.entries(schemasOf((content ?? {}) as OpenApiContent))[0] ?? [];
  const usualStyle = place === 'query' || place === 'cookie' ? 'form' : 'simple';
  const style = typeof fields.style === 'string' ? fields.style : usualStyle;
  return {
    required: required === true,
    schema,
    ...(mediaType !== undefined && { mediaType }),
    ...(style !== usualStyle && { style }),
    ...(typeof explode === 'boolean' && explode !== (style === 'form') && { explode }),
    ...(allowReserved === true && { allowReserved }),
    ...(allowEmptyValue === true && { allowEmptyValue }),
  };
}
