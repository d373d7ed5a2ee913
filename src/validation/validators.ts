import { allOf, andThen, cached, isList } from '../support/values';
import type { ValidationOptions } from './options';
import { classValidator } from './class-validation';
import {
  isStandardSchema,
  type RequestPart,
  type Schema,
  type StandardSchema,
  type Validator,
} from './schema';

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

function standardValidator(schema: StandardSchema): Validator {
  return (sent) =>
    andThen(schema['~standard'].validate(sent), ({ value, issues }) => ({
      value,
      findings: (issues?.length === 0 ? [{ message: 'is not valid' }] : (issues ?? [])).map(
        ({ message, path = [] }) => ({
          path: Array.from(path, (step) => String(typeof step === 'object' ? step.key : step)),
          message,
        }),
      ),
    }));
}

function listValidator(validateItem: Validator): Validator {
  return (sent) => {
    if (!isList(sent)) return { value: sent, findings: [{ path: [], message: 'must be a list' }] };
    return andThen(allOf(sent.map((item) => validateItem(item))), (verdicts) => ({
      value: verdicts.map(({ value }) => value),
      findings: verdicts.flatMap(({ findings }, at) =>
        findings.map(({ path, message }) => ({ path: [String(at), ...path], message })),
      ),
    }));
  };
}
