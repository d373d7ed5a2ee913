import { type ActionDecorator, MethodNotes } from '../support/method-notes';
import { checkRequestSchemas, type RequestSchemas } from './schema';

export const actionSchemas = new MethodNotes<RequestSchemas>();

/** Validates an action's requests. Each part wins over the same part of the route's `.validate()`. */
export function ValidateRequest(schemas: RequestSchemas): ActionDecorator {
  checkRequestSchemas(schemas, '@ValidateRequest');
  return actionSchemas.decorator('ValidateRequest', schemas);
}
