import { IncomingMessage } from 'node:http';
import type { Request } from 'express';
import { ConfigError } from '../errors/config-error';
import { isClass } from '../support/classes';
import { ANYTHING } from '../support/options';
import { RequestSlot } from '../support/request-slot';
import type { MaybePromise } from '../support/promises';
import {
  checkRequestSchemas,
  isStandardSchema,
  REQUEST_PARTS,
  type RequestSchemas,
  type Schema,
} from '../validation/schema';
import type { ActionDefinition, ActionHandler, Output, TypedAction } from './action-types';
import { checkDescription, type Description } from './description';
import type { ActionMethod } from './results';

/** What a call of `action()` has declared. */
export interface DeclaredAction {
  readonly schemas: RequestSchemas | undefined;
  readonly description: Description;
  /** For a request that has passed `schemas`. */
  readonly method: ActionMethod;
}

const SCHEMA_FIELDS = { params: ANYTHING, query: ANYTHING, body: ANYTHING };

const declaredActions = new WeakMap<object, DeclaredAction>();
const passedSchemas = new RequestSlot<RequestSchemas>('passedSchemas');

/**
 * Declares an action with its schemas, which validate the request, type `req` and the result, and
 * describe the route in OpenAPI. Make it a controller's property or a route's target. Either way,
 * its result is sent.
 *
 * @example
 * class Orders {
 *   store = action({ body: OrderInput, returns: Order }, async (req, res) => {
 *     res.status(201);
 *     return placeOrder(req.body);
 *   });
 * }
 */
export function action<
  Params extends Schema | undefined = undefined,
  Query extends Schema | undefined = undefined,
  Body extends Schema | undefined = undefined,
  Returns extends Description['returns'] = undefined,
  PathParams = Request['params'],
  Result = MaybePromise<Output<Returns>>,
>(
  definition: ActionDefinition<Params, Query, Body, Returns>,
  handler: ActionHandler<
    Request<Output<Params, PathParams>, unknown, Output<Body>, Output<Query, Request['query']>>,
    Result,
    Output<Returns>
  >,
): TypedAction<PathParams>;
export function action(
  definition: ActionDefinition,
  handler: unknown,
  ...more: unknown[]
): unknown {
  checkArguments(definition, handler, more);
  const { schemas, description } = split(definition);

  const method: ActionMethod = function runDeclared(this: unknown, req, res, next) {
    passedSchemas.set(req, schemas ?? {});
    return handler.call(this, req, res, next);
  };
  // A route calls `method` in its place, so only the app's own code, or Express, calls this one.
  const typedAction: ActionMethod = function calledDirectly(this: unknown, req, res, next) {
    if (req instanceof IncomingMessage) checkDirectCall(req, schemas);
    return handler.call(this, req, res, next);
  };
  // The route table shows the name.
  Object.defineProperty(typedAction, 'name', { value: handler.name });
  declaredActions.set(typedAction, { schemas, description, method });
  return typedAction;
}

/** Undefined unless `action()` has made the value. */
export function declaredAction(value: unknown): DeclaredAction | undefined {
  return typeof value === 'function' ? declaredActions.get(value) : undefined;
}

function checkArguments(
  definition: unknown,
  handler: unknown,
  more: readonly unknown[],
): asserts handler is ActionMethod {
  const isHandler = typeof handler === 'function' && handler.length < 4 && !isClass(handler);
  const isSchema = typeof definition === 'function' || isStandardSchema(definition);
  if (isHandler && !declaredAction(handler) && !isSchema && more.length === 0) return;
  throw new ConfigError(
    'route_invalid',
    'action() takes an object of schemas and one function. Write action({ body, returns }, (req, res) => result), and put middleware on the route.',
  );
}

function split(definition: ActionDefinition): Omit<DeclaredAction, 'method'> {
  checkDescription(definition, 'action()', SCHEMA_FIELDS);
  const fields = Object.entries(definition);
  const isPart = ([name]: [string, unknown]): boolean => Object.hasOwn(SCHEMA_FIELDS, name);
  const schemas = Object.fromEntries(fields.filter(isPart));
  checkRequestSchemas(schemas, 'action()');
  // As with a request's schema, this is what an import cycle leaves.
  if ('returns' in definition && definition.returns === undefined) {
    throw new ConfigError(
      'schema_invalid',
      'returns of action() is undefined. Pass a schema, or leave the field out, and look for an import cycle.',
    );
  }
  return {
    schemas: fields.some(isPart) ? schemas : undefined,
    description: Object.fromEntries(fields.filter((field) => !isPart(field))),
  };
}

/** A request must never reach the function without the validation that its types promise. */
function checkDirectCall(req: Request, schemas: RequestSchemas = {}): void {
  const passed = passedSchemas.get(req);
  if (passed && REQUEST_PARTS.every((part) => !schemas[part] || schemas[part] === passed[part]))
    return;
  throw new ConfigError(
    'route_invalid',
    `${req.method} ${req.baseUrl}${req.path} called an action() directly, which would skip its validation or lose its result. Make it the target of a route in lapiv(), or a controller's property, without a wrapper. Another action() may call it if it has the same schemas.`,
  );
}
