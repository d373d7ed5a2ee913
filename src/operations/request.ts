import type { Input } from '../routes/declaration';
import type { JsonSchema, OpenApiParameter, OpenApiRequestBody } from '../support/openapi-types';
import type { ValidationOptions } from '../validation/options';
import { acceptsUndefined, isStandardSchema } from '../validation/schema';
import type { Form, Report } from '../schemas/definition';
import type { SchemaView } from '../schemas/view';
import { isRecord } from '../support/values';
import { formOf } from './operation-schemas';
import type { PlannedRoute } from './planned-route';

export interface RequestContext {
  readonly view: SchemaView;
  readonly validation: ValidationOptions;
  readonly report: Report;
}

const A_FILE: JsonSchema = { type: 'string', format: 'binary' };

/** The parameters that a plan's path, decorators and validation declare. The later ones win. */
export function parametersOf(plan: PlannedRoute, context: RequestContext): OpenApiParameter[] {
  const { view, report } = context;
  const spread = (place: OpenApiParameter['in'], schema: JsonSchema): OpenApiParameter[] => {
    const { properties, required = [] } = view.resolve(schema);
    if (!properties) report(`The ${place} parameters cannot be listed.`);
    return Object.entries(properties ?? {}).map(([name, each]) =>
      parameter(place, name, each, required.includes(name)),
    );
  };
  const validated = (place: OpenApiParameter['in'], source: unknown): OpenApiParameter[] =>
    source ? spread(place, validatedBy(source, context, 'parameter')) : [];

  return [
    ...plan.path.parameters.map((name) => parameter('path', name, { type: 'string' }, true)),
    ...(plan.signature?.inputs ?? []).flatMap((input) => {
      if (input.in === 'body' || input.in === 'file' || input.in === 'files') return [];
      const schema = schemaOf(input, context, 'parameter');
      return input.name === undefined
        ? spread(input.in, schema)
        : parameter(input.in, input.name, schema, input.required);
    }),
    ...validated('path', plan.schemas.params),
    ...validated('query', plan.schemas.query),
  ].filter((each) => each.in !== 'path' || plan.path.parameters.includes(each.name));
}

/** What validation allows under the keys of a query that it does not declare: `false` if none. */
export function otherQueryOf(plan: PlannedRoute, context: RequestContext): JsonSchema | boolean {
  const { view } = context;
  const schemas = (plan.signature?.inputs ?? [])
    .filter((input) => input.in === 'query' && input.name === undefined)
    .map((input) => schemaOf(input, context, 'parameter'));
  if (plan.schemas.query) schemas.push(validatedBy(plan.schemas.query, context, 'parameter'));
  const demands = schemas.map((schema) => view.resolve(schema).additionalProperties);
  if (demands.includes(false)) return false;
  const limits = demands.filter(
    (each) => isRecord(each) && Object.keys(each).length > 0,
  ) as JsonSchema[];
  return limits.length > 1 ? { allOf: limits } : (limits[0] ?? true);
}

export function requestBodyOf(
  plan: PlannedRoute,
  context: RequestContext,
): OpenApiRequestBody | undefined {
  const { view } = context;
  const inputs =
    plan.signature?.inputs.filter((input) => ['body', 'file', 'files'].includes(input.in)) ?? [];
  const whole = inputs.find(({ name }) => name === undefined);
  const named = inputs.filter(({ name }) => name !== undefined);

  const parts: JsonSchema[] = [];
  const form = formOf('body', plan.path.method);
  if (plan.schemas.body) parts.push(validatedBy(plan.schemas.body, context, form));
  else if (whole) parts.push(schemaOf(whole, context, form));
  if (named.length > 0) {
    const required = named.filter((input) => input.required).map(({ name = '' }) => name);
    const fields = named.map(
      (input) => [input.name ?? '', schemaOf(input, context, form)] as const,
    );
    parts.push({
      type: 'object',
      properties: Object.fromEntries(fields),
      ...(required.length > 0 && { required }),
    });
  }
  const [first] = parts;
  if (!first) return undefined;

  let mediaType =
    plan.signature?.takesJson === false && !plan.schemas.body ? 'text/plain' : 'application/json';
  if (inputs.some((input) => input.in !== 'body')) mediaType = 'multipart/form-data';
  const refusesEmpty = (part: JsonSchema): boolean => {
    const { type, required = [] } = view.resolve(part);
    return type === 'array' || required.length > 0;
  };
  // A class takes a missing body for {}. Another validator does not.
  const isStrict = isStandardSchema(plan.schemas.body) && !acceptsUndefined(plan.schemas.body);
  return {
    required:
      isStrict ||
      whole?.required === true ||
      (!acceptsUndefined(plan.schemas.body) && parts.some(refusesEmpty)),
    content: { [mediaType]: { schema: parts.length === 1 ? first : { allOf: parts } } },
  };
}

/** Our own validation has `whitelist` on by default, which class-validator has not. */
function validatedBy(
  source: unknown,
  { view, validation, report }: RequestContext,
  form: Form,
): JsonSchema {
  return view.graph.describe(source, form, report, { whitelist: true, ...validation });
}

function schemaOf(input: Input, { view, report }: RequestContext, form: Form): JsonSchema {
  if (input.in === 'file') return A_FILE;
  if (input.in === 'files') return { type: 'array', items: A_FILE };
  const source = input.isList && input.type !== Array ? [input.type] : input.type;
  return view.graph.describe(
    source,
    form,
    report,
    input.validation ?? { skipMissingProperties: true },
  );
}

function parameter(
  place: OpenApiParameter['in'],
  name: string,
  schema: JsonSchema,
  required: boolean,
): OpenApiParameter {
  return { name, in: place, required: required || place === 'path', schema: withoutNull(schema) };
}

/** A URL cannot carry null, whatever the validator would make of it. */
function withoutNull(schema: JsonSchema): JsonSchema {
  if (!Array.isArray(schema.type)) return schema;
  const types = schema.type.filter((type) => type !== 'null');
  return {
    ...schema,
    type: types.length === 1 ? types[0] : types,
    ...(schema.enum && { enum: schema.enum.filter((value) => value !== null) }),
  };
}
