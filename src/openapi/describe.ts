import { actionDescriptions, checkDescription, type Description } from '../routes/description';
import type { ActionDecorator } from '../support/method-notes';

/** Describes an action in OpenAPI. Each field wins over the same field of the route's `.describe()`. */
export function Describe(description: Description): ActionDecorator {
  checkDescription(description, '@Describe');
  return actionDescriptions.decorator('Describe', description);
}
