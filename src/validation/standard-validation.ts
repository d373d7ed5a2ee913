import { andThen, type MaybePromise } from '../support/promises';
import type { StandardResult, StandardSchema, ValidationResult, Validator } from './schema';

interface ZodSchema extends StandardSchema {
  safeParseAsync(value: unknown): Promise<{ data?: unknown; error?: StandardResult }>;
}

export function standardValidator(schema: StandardSchema): Validator {
  const validate = isZod(schema)
    ? (sent: unknown) => parseWithZod(schema, sent)
    : (sent: unknown): MaybePromise<StandardResult> => schema['~standard'].validate(sent);
  return function validateStandard(sent) {
    return andThen(validate(sent), toResult);
  };
}

function isZod(schema: StandardSchema): schema is ZodSchema {
  return schema['~standard'].vendor === 'zod' && 'safeParseAsync' in schema;
}

/**
 * Zod's `validate` tries a synchronous parse first. That runs an async refinement twice, and drops
 * its first promise, whose rejection would end the process.
 */
async function parseWithZod(schema: ZodSchema, sent: unknown): Promise<StandardResult> {
  const { data, error } = await schema.safeParseAsync(sent);
  return { value: data, issues: error?.issues };
}

function toResult({ value, issues }: StandardResult): ValidationResult {
  if (issues?.length === 0) return { value, issues: [{ path: [], message: 'is not valid' }] };
  return {
    value,
    issues: Array.from(issues ?? [], ({ message, path = [] }) => ({
      path: Array.from(path, (step) => String(typeof step === 'object' ? step.key : step)),
      message,
    })),
  };
}
