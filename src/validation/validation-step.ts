import type { Request, RequestHandler } from 'express';
import { validationFailed } from '../errors/api-error';
import type { Refuse } from '../support/steps';
import { andThen } from '../support/promises';
import { shadow } from '../support/properties';
import { omit } from '../support/values';
import { type Issue, type RequestPart, type RequestSchemas, type Schema } from './schema';
import { validateEach, type Validators } from './validators';

export interface ValidationContext {
  readonly validators: Validators;
  /** The query keys that carry the version, which no schema has to know. */
  readonly versionKeys: readonly string[];
  /** Puts an issue into the client's own field names. */
  readonly translate: (issue: Issue, part: 'body' | 'query', value: unknown) => readonly Issue[];
  readonly refuse: Refuse;
  /** Keeps the function that takes the validated values back, for a route that declines. */
  readonly undoOnDecline: (req: Request, undo: () => void) => void;
}

export function validationSteps(
  schemas: RequestSchemas,
  context: ValidationContext,
): RequestHandler[] {
  const { validators, versionKeys, translate, refuse, undoOnDecline } = context;
  const checks = (Object.entries(schemas) as [RequestPart, Schema][]).map(([part, schema]) => ({
    part,
    validate: validators.get(schema, part),
  }));
  if (checks.length === 0) return [];

  const validateRequest: RequestHandler = (req, res, next) => {
    const pending = validateEach(checks, ({ part, validate }) =>
      andThen(validate(sentIn(req, part, versionKeys)), (result) => ({ part, ...result })),
    );
    return andThen(pending, (results) => {
      const errors = results.flatMap(({ part, issues }) =>
        (part === 'params'
          ? issues
          : issues.flatMap((issue) => translate(issue, part, req[part]))
        ).map(({ path, message }) => ({
          in: part,
          path: path.join('.'),
          message,
        })),
      );
      if (errors.length > 0) return refuse(validationFailed(errors), req, res, next);
      const values: Record<string, unknown> = {};
      for (const { part, value } of results) values[part] = value;
      undoOnDecline(req, shadow(req, values));
      next();
    });
  };
  return [validateRequest];
}

function sentIn(req: Request, part: RequestPart, versionKeys: readonly string[]): unknown {
  if (part === 'body') return req.body;
  return omit<unknown>(req[part], part === 'query' ? versionKeys : []);
}
