import { isDeepStrictEqual } from 'node:util';
import type { ChangeSet } from '../changes/change-set';
import { createChangeSet } from '../changes/create-change-set';
import { bindSchema } from '../changes/bind';
import type { Side } from '../changes/repeats';
import { ConfigError, show } from '../errors/config-error';
import { currentOperation, descriptionOf } from '../operations/current-operation';
import type { PlannedRoute } from '../operations/planned-route';
import { requestBodyOf } from '../operations/request';
import { HOLDS_SCHEMAS } from '../schemas/subschemas';
import type { SchemaView } from '../schemas/view';
import { isConstructor } from '../support/classes';
import { Instances } from '../support/instances';
import type { JsonSchema, OpenApiContent, OpenApiOperation } from '../support/openapi-types';
import { isRecord, toList } from '../support/values';
import type { ValidationOptions } from '../validation/options';
import { isStandardSchema } from '../validation/schema';
import { bodiesOf, SIDES } from './bodies';

/** A route, a webhook or a value to migrate, in its current shape. */
export interface Carrier {
  /** Such as `GET /orders`. */
  readonly label: string;
  readonly operation: OpenApiOperation;
  readonly sides: readonly Side[];
  readonly hasReturns: boolean;
  readonly isPatch: boolean;
  /** What `releases()` lists for it. */
  readonly changeSet: ChangeSet;
}

const ANY_VALUE: JsonSchema = {};
const NO_CHANGES = createChangeSet([], new Instances());

export function routeCarrier(
  plan: PlannedRoute,
  view: SchemaView,
  validation: ValidationOptions,
): Carrier {
  const { path, changeSet } = plan;
  const context = { view, validation, sendsProblems: false, report: ignore };
  const operation = currentOperation(plan, context);
  const { returns, requestBody } = descriptionOf(plan);
  checkNoBareFields(returns, `The option returns of ${String(path)}`);

  // A document shows only what is written in `requestBody` and `responses`. The other schemas hold too.
  const validated = requestBody && requestBodyOf(plan, context);
  if (validated && operation.requestBody) {
    const content = { ...operation.requestBody.content };
    for (const [type, media] of Object.entries(validated.content))
      content[`${type}; validated`] = media;
    operation.requestBody = { ...operation.requestBody, content };
  }
  const returned = returns && view.graph.describe(bindSchema(returns, changeSet), 'output', ignore);
  const [shown] = bodiesOf(operation, true).response.otherwise;
  if (returned && !isDeepStrictEqual(returned, shown))
    operation.responses['2XX'] ??= { description: '', content: jsonOf(returned) };

  return {
    label: String(path),
    operation,
    sides: SIDES,
    hasReturns: returns !== undefined,
    isPatch: path.method === 'PATCH',
    changeSet,
  };
}

/** For a value that passes no route: it comes in like a request, or goes out like a reply. */
export function valueCarrier(
  label: string,
  side: 'request' | 'response',
  schema: unknown,
  { graph }: SchemaView,
  validation: ValidationOptions,
): Carrier {
  checkNoBareFields(schema, `The schema of ${label}`);
  const content = jsonOf(
    side === 'request'
      ? graph.describe(schema ?? ANY_VALUE, 'input', ignore, validation)
      : graph.describe(schema ?? ANY_VALUE, 'output', ignore),
  );
  const operation: OpenApiOperation =
    side === 'request'
      ? { requestBody: { content }, responses: {} }
      : { responses: { 200: { description: '', content } } };
  return {
    label,
    operation,
    sides: [side],
    hasReturns: true,
    isPatch: false,
    changeSet: NO_CHANGES,
  };
}

/** `{ data: Customer }` would pass for a JSON Schema that says nothing, and so holds no Customer. */
function checkNoBareFields(given: unknown, place: string): void {
  const [schema] = toList(given);
  if (!isRecord(schema) || isStandardSchema(schema)) return;
  for (const [key, value] of Object.entries(schema)) {
    const [held] = toList(value);
    const isKeyword = HOLDS_SCHEMAS.has(key) && (key !== 'items' || schema.type !== undefined);
    if (!isConstructor(held) && (isKeyword || !isStandardSchema(held))) continue;
    throw new ConfigError(
      'schema_invalid',
      `${place} is a plain object with a schema or a class under ${show(key)}, where changesTo() cannot find it. Describe the whole value with one schema, such as z.object({ ${key}: … }), or with one class.`,
    );
  }
}

function jsonOf(schema: JsonSchema): OpenApiContent {
  return { 'application/json': { schema } };
}

/** The tools list what cannot be described. */
function ignore(): undefined {
  return undefined;
}
