import type { FieldsChange } from '../changes/change';
import type { FieldPath } from '../changes/fields';
import type { FieldChange } from '../changes/helper';
import { readyChangeOf } from '../changes/ready-change';
import { ConfigError, show } from '../errors/config-error';
import type { Output } from '../routes/action-types';
import { type AbstractClass, isConstructor } from '../support/classes';
import type { JsonSchema } from '../support/openapi-types';
import { ANYTHING, checkOptions, expecting } from '../support/options';
import { cached, isList, isRecord, toList } from '../support/values';
import { isStandardSchema, type StandardSchema } from '../validation/schema';
import { parseRule } from '../version/rule';
import type { Version } from '../version/version';

/** A class, a Zod or Valibot schema, a JSON Schema, or the name of a schema. */
export type SchemaOrName = AbstractClass | StandardSchema | JsonSchema | string;

/** The object that a schema describes, as far as its type tells. */
type ValueOf<Of> = Of extends { readonly properties: infer Fields }
  ? Of extends StandardSchema
    ? Output<Of>
    : Record<keyof Fields, unknown>
  : Output<Of>;

/** The third argument of `changesTo()`. */
export interface ChangesToOptions {
  /** Related schemas that have a changed field, and are meant to stay as they are. */
  readonly except?: readonly SchemaOrName[];
  /** Also finds, at any depth of a body, the objects that have these values. In current names. */
  readonly tag?: Readonly<Record<string, string | number | boolean | null>>;
}

/** The values by which an object is known without a schema. */
export type Tag = readonly { readonly path: FieldPath; readonly value: unknown }[];

/** The arguments of one `changesTo()`, checked. */
export interface Declaration {
  readonly listed: readonly SchemaOrName[];
  readonly except: readonly SchemaOrName[];
  readonly tag: Tag | undefined;
  readonly rules: readonly {
    readonly rule: string;
    readonly matches: (version: Version) => boolean;
    readonly changes: readonly FieldsChange[];
  }[];
}

declare const brand: unique symbol;

/** The result of `changesTo()`, for the option `changes`. Several API routers may share one. */
export interface SchemaChanges {
  readonly [brand]: true;
}

const declarations = new WeakMap<object, Declaration>();

/**
 * Lists how a schema differs in older versions. The changes apply wherever a route's request or
 * reply holds that schema, and to webhooks and `migrate()`.
 *
 * @example
 * const customerChanges = changesTo([Customer, CustomerInput], {
 *   '<2': [renameField('name', 'fullName')],
 *   '<3': [moveField('city', 'address.city')],
 * });
 * const apiRouter = createApiRouter({ versions: ['1', '2', '3'], changes: [customerChanges] });
 */
export function changesTo<const Listed extends SchemaOrName>(
  schemas: Listed | readonly Listed[],
  rules: Readonly<Record<string, readonly FieldChange<ValueOf<Listed>>[]>>,
  options: ChangesToOptions = {},
): SchemaChanges {
  checkOptions('changesTo()', options, { except: ANYTHING, tag: A_TAG });
  const listed = readSchemas(schemas, 'changesTo()');
  if (listed.length === 0)
    throw new ConfigError(
      'schema_invalid',
      'changesTo() got an empty list. Pass at least one schema.',
    );
  const changes = Object.freeze({}) as SchemaChanges;
  declarations.set(changes, {
    listed,
    except: readSchemas(options.except ?? [], 'the option except of changesTo()'),
    tag:
      options.tag && Object.entries(options.tag).map(([name, value]) => ({ path: [name], value })),
    rules: readRules(rules),
  });
  return changes;
}

export function declarationOf(changes: unknown): Declaration {
  const declaration = isRecord(changes) ? declarations.get(changes) : undefined;
  if (declaration) return declaration;
  throw new ConfigError(
    'option_invalid',
    `The option changes lists ${show(changes)}. List only results of changesTo(), and look for an import cycle.`,
  );
}

const A_TAG = expecting(
  "fields with plain values, such as { object: 'customer' }",
  (tag) =>
    isRecord(tag) &&
    Object.keys(tag).length > 0 &&
    Object.values(tag).every(
      (value) => value === null || /^(?:string|number|boolean)$/.test(typeof value),
    ),
);

function readSchemas(schemas: unknown, place: string): SchemaOrName[] {
  return toList(schemas).map((schema) => {
    const isName = typeof schema === 'string' && schema !== '';
    if (isName || isStandardSchema(schema) || isConstructor(schema) || isRecord(schema))
      return schema;
    throw new ConfigError(
      'schema_invalid',
      `${show(schema)} in ${place} is not a schema. Pass a class, a Zod or Valibot schema, a JSON Schema or a schema's name, and look for an import cycle.`,
    );
  });
}

function readRules(rules: unknown): Declaration['rules'] {
  if (!isRecord(rules)) {
    throw invalid(
      `changesTo() has ${show(rules)} as its rules. Give it an object such as { '<2': [renameField('a', 'b')] }.`,
    );
  }
  const built = new Map<unknown, FieldsChange>();
  return Object.entries(rules).map(([rule, entries]) => {
    const matches = parseRule(rule);
    if (!isList(entries))
      throw invalid(
        `The rule ${show(rule)} of changesTo() has ${show(entries)}. Put its changes in a list.`,
      );
    return {
      rule,
      matches,
      changes: entries.map((entry) => cached(built, entry, () => readChange(entry))),
    };
  });
}

function readChange(entry: unknown): FieldsChange {
  const change = readyChangeOf(entry);
  if (!change) {
    throw invalid(
      `${show(entry)} cannot be used in changesTo(). Use a ready-made change such as renameField(), or reshape() for code of your own. Anything else belongs in releases().`,
    );
  }
  if (change.kind !== 'fields' || change.part !== 'body')
    throw invalid(
      `${change.name} changes a route, not a schema. Move it from changesTo() to releases().`,
    );
  const paths = [change.request, change.response].flatMap((locator) => locator?.paths ?? []);
  if (paths.some((path) => path.length > 0)) {
    throw invalid(
      `${change.name} has a path as its option request or response, but changesTo() finds the objects by their schema. Leave the path out, and list the schema of the object that has the field.`,
    );
  }
  return change;
}

function invalid(message: string): ConfigError {
  return new ConfigError('release_entry_invalid', message);
}
