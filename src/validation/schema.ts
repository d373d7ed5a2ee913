import { ConfigError, show } from '../errors/config-error';
import { type Class, isConstructor } from '../support/classes';
import { ANYTHING, checkOptions } from '../support/options';
import { andThen, attempt, type MaybePromise } from '../support/promises';
import { isList } from '../support/values';

/** A schema of Zod, Valibot or another library that follows https://standardschema.dev. */
export interface StandardSchema {
  /** The part of that standard which is used here. */
  readonly '~standard': {
    /** The name of the library. */
    readonly vendor: string;
    /** Gives the valid value, or what is wrong with it. */
    readonly validate: (value: unknown) => MaybePromise<StandardResult>;
  };
}

export type StandardResult = {
  readonly value?: unknown;
  readonly issues?:
    | readonly {
        readonly message: string;
        readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
      }[]
    | undefined;
};

/**
 * A class with class-validator's decorators, or a Standard Schema. `[Schema]` is a list of them.
 */
export type Schema = Class | StandardSchema | readonly [Class | StandardSchema];

/** The schemas for the parts of a request. A request that does not fit them gets a 422. */
export interface RequestSchemas {
  /** Validates `req.body`, and replaces it with the result. */
  readonly body?: Schema;
  /** Validates `req.query`, and replaces it with the result. */
  readonly query?: Schema;
  /** Validates `req.params`, and replaces it with the result. */
  readonly params?: Schema;
}

export const REQUEST_PARTS = ['params', 'query', 'body'] as const;

export type RequestPart = (typeof REQUEST_PARTS)[number];

export interface Issue {
  readonly path: readonly string[];
  readonly message: string;
}

/** A value is valid if there are no issues. */
export interface ValidationResult {
  readonly value: unknown;
  readonly issues: readonly Issue[];
}

export type Validator = (value: unknown) => MaybePromise<ValidationResult>;

export function isStandardSchema(value: unknown): value is StandardSchema {
  return (
    typeof (value as Partial<StandardSchema> | undefined)?.['~standard']?.validate === 'function'
  );
}

export function checkSchema(schema: unknown, place: string): asserts schema is Schema {
  const item = isList(schema) && schema.length === 1 ? schema[0] : schema;
  if (isStandardSchema(item) || isConstructor(item)) return;
  throw new ConfigError(
    'schema_invalid',
    `${show(schema)} in ${place} is not a schema. Pass a class-validator class, [Class], or a Standard Schema such as Zod's.`,
  );
}

export function checkRequestSchemas(schemas: RequestSchemas, owner: string): void {
  checkOptions(owner, schemas, { body: ANYTHING, query: ANYTHING, params: ANYTHING });
  // An undefined part is refused too: it is how an import cycle would turn validation off.
  for (const [part, schema] of Object.entries(schemas)) checkSchema(schema, `${part} of ${owner}`);
}

/** The part of Zod 4's interface for library authors that is used here. */
interface ZodCore {
  readonly _zod?: {
    run(
      payload: { value: unknown; issues: [] },
      context: { async: true },
    ): MaybePromise<StandardResult>;
  };
}

/** Zod 3 has no way to run a schema at once without dropping the promise of an async refinement. */
interface Zod3Schema {
  readonly _def?: { readonly typeName?: string };
  innerType(): unknown;
}

/** Whether a Standard Schema is known to take a missing value. */
export function acceptsUndefined(schema: unknown): boolean {
  if (!isStandardSchema(schema)) return false;
  const zod3 = schema as StandardSchema & Zod3Schema;
  if (zod3._def?.typeName === 'ZodEffects') return acceptsUndefined(zod3.innerType());
  if (zod3._def?.typeName === 'ZodDefault') return true;

  let accepts = false;
  // Zod's `validate` would drop the promise of an async refinement, which may reject.
  const validate = (): MaybePromise<StandardResult> =>
    (schema as ZodCore)._zod?.run({ value: undefined, issues: [] }, { async: true }) ??
    schema['~standard'].validate(undefined);
  attempt(
    () => andThen(validate(), ({ issues }) => (accepts = !issues?.length)),
    () => undefined,
  );
  return accepts;
}
