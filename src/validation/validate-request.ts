import { type ActionDecorator, MethodNotes } from '../support/method-notes';
import { checkRequestSchemas, type RequestSchemas } from './schema';

export const actionSchemas = new MethodNotes<RequestSchemas>();

/**
 * A decorator that validates an action's requests. If the route's `.validate()` has a schema for
 * the same part, this one is used.
 */
export function ValidateRequest(schemas: RequestSchemas): ActionDecorator {
  checkRequestSchemas(schemas, '@ValidateRequest');
  return actionSchemas.decorator('ValidateRequest', schemas);
}
