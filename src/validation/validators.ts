import { allOf, andThen, type MaybePromise } from '../support/promises';
import { cached, isList } from '../support/values';
import type { ValidationOptions } from './options';
import { classValidator } from './class-validation';
import { isStandardSchema, type RequestPart, type Schema, type Validator } from './schema';
import { standardValidator } from './standard-validation';

/** Makes each validator once for an API router, however many routes and versions use it. */
export class Validators {
  readonly #forBody = new WeakMap<Schema, Validator>();
  readonly #forText = new WeakMap<Schema, Validator>();
  readonly #options: ValidationOptions;

  constructor(options: ValidationOptions) {
    this.#options = options;
  }

  get(schema: Schema, part: RequestPart): Validator {
    return cached(part === 'body' ? this.#forBody : this.#forText, schema, () => {
      if (isStandardSchema(schema)) return standardValidator(schema);
      if (typeof schema === 'function') return classValidator(schema, part, this.#options);
      return listValidator(this.get(schema[0], part));
    });
  }
}

function listValidator(validateItem: Validator): Validator {
  return function validateList(sent) {
    if (!isList(sent)) return { value: sent, issues: [{ path: [], message: 'must be a list' }] };
    return andThen(validateEach(sent, validateItem), (results) => ({
      value: results.map(({ value }) => value),
      issues: results.flatMap(({ issues }, at) =>
        issues.map(({ path, message }) => ({ path: [String(at), ...path], message })),
      ),
    }));
  };
}

/** Starts all at once. A throw becomes a rejection, so that no earlier promise is left unhandled. */
export function validateEach<T, Result>(
  items: readonly T[],
  validate: (item: T) => MaybePromise<Result>,
): MaybePromise<readonly Result[]> {
  return allOf(
    items.map((item) => {
      try {
        return validate(item);
      } catch (error) {
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- passed on as it is
        return Promise.reject(error);
      }
    }),
  );
}
