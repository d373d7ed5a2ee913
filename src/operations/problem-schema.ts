import type { JsonSchema } from '../support/openapi-types';

/** The body of `validation_failed`. */
export const VALIDATION_PROBLEM: JsonSchema = {
  $ref: '#/$defs/ValidationProblem',
  $defs: {
    ValidationProblem: {
      type: 'object',
      required: ['title', 'status', 'detail', 'code', 'errors'],
      properties: {
        title: { type: 'string' },
        status: { type: 'integer' },
        detail: { type: 'string' },
        code: { type: 'string', enum: ['validation_failed'] },
        errors: {
          type: 'array',
          items: {
            type: 'object',
            required: ['in', 'path', 'message'],
            properties: {
              in: { type: 'string', enum: ['body', 'query', 'params'] },
              path: { type: 'string' },
              message: { type: 'string' },
            },
          },
        },
      },
    },
  },
};
