import type { Request } from 'express';
import type { JsonSchema } from '../support/openapi-types';
import { isThenable } from '../support/promises';
import type { FieldPath, Fields, Remove } from './fields';
import type { GuideNames, Wording } from './wording';

/**
 * What a ready-made change does to one object. It knows nothing of where such objects are, and
 * all its paths start at the object.
 */
export interface ObjectEdit {
  /** Such as `renameField(name, fullName)`. The lock file holds it. */
  readonly name: string;
  /** What else two edits must share to be equal. */
  readonly settings?: readonly unknown[];
  /** The fields that it concerns, as they are just before the change. */
  readonly oldFields: readonly FieldPath[];
  /** The same just after the change. */
  readonly newFields: readonly FieldPath[];
  /** A value that has only changed its place. Validation errors follow it back. */
  readonly move?: { readonly old: FieldPath; readonly current: FieldPath };
  /** Only a name or a value is spelled differently, so a schema's `if` can follow. */
  readonly respells?: boolean;
  /** The field's value has another structure, so an error inside it is reported at the field. */
  readonly rebuildsValue?: boolean;
  /** `up` gives a field to an object that lacks it, so a request without a body gets one. */
  readonly fillsIn?: boolean;
  /** The app's own code is given the whole object, to read it or to edit it. */
  readonly appCode?: 'reads' | 'edits';

  /** Brings an object of an old request up to date, in place. May be async. */
  readonly up?: ((object: Fields, context: UpContext) => unknown) | undefined;
  /** Gives an object of a reply its old shape, in place. May be async. */
  readonly down?: ((object: Fields, context: DownContext) => unknown) | undefined;
  /** What a value of the field was before the change. */
  readonly oldValue?: ((value: unknown) => unknown) | undefined;
  /** Rewords what a validator says about the field. */
  readonly oldMessage?: (message: string) => string;
  /** The object's schema before the change. It returns `object` itself if nothing differs. */
  readonly oldSchema: (object: JsonSchema, context: SchemaContext) => JsonSchema;

  /** For the guide of a client that moves to a version without this change. */
  readonly ended: (names: GuideNames) => Wording;
  /** For a client that moves to a version with it. */
  readonly begun?: (names: GuideNames) => Wording;
}

/** Whom a value is changed for. */
export interface ChangeContext {
  /** The client's version. */
  readonly version: Request['apiVersion'];
  /** Missing in `migrate()`. */
  readonly req?: Request;
}

export interface UpContext {
  readonly client: ChangeContext;
  /** Whether a missing field means "keep what is stored". */
  readonly isPatch: boolean;
  /** Whether the schema is known to require the field just after the change. */
  requires(object: Fields, field: FieldPath): boolean;
  /** Refuses the request with 422, because the app's function threw `cause` on this field. */
  refuse(object: Fields, field: FieldPath, cause: unknown): void;
}

export interface DownContext {
  readonly client: ChangeContext;
  readonly remove: Remove;
  /** Whether the schema has the field just before the change. Undefined if that is not known. */
  hadField(object: Fields, field: FieldPath): boolean | undefined;
}

export interface SchemaContext {
  readonly side: 'request' | 'reply';
  readonly purpose: 'document' | 'lock';
  readonly isPatch: boolean;
  /** Whether the objects are found by their schema, so that `hadField` has an answer. */
  readonly isBySchema: boolean;
  /** Looks behind a `$ref`. */
  resolve(schema: JsonSchema): JsonSchema;
  /** Converts the app's own `schema` option. */
  describe(source: unknown): JsonSchema;
  /** The object schemas that a value may have. */
  objectsOf(schema: JsonSchema): readonly JsonSchema[];
  /** A copy of `schema` in which those are edited. */
  editObjects(schema: JsonSchema, edit: (object: JsonSchema) => JsonSchema): JsonSchema;
  /** Is told about something that cannot be described. */
  report(gap: string): void;
  /** Is told that this side of the change can never work. */
  unworkable(reason: string): void;
}

/** Starts `edit` for all objects before it waits for any, so that the app can batch its look-ups. */
export function editEach<Context>(
  objects: readonly Fields[],
  edit: ((object: Fields, context: Context) => unknown) | undefined,
  context: Context,
): Promise<unknown> | undefined {
  let pending: PromiseLike<unknown>[] | undefined;
  try {
    for (const object of objects) {
      const result = edit?.(object, context);
      if (typeof result === 'object' && isThenable(result)) (pending ??= []).push(result);
    }
  } catch (error) {
    // Those that have started may fail too, which must not end the process.
    if (pending) void Promise.allSettled(pending);
    throw error;
  }
  return pending && Promise.all(pending);
}
