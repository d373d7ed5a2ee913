import { ConfigError, show } from '../errors/config-error';
import type { JsonSchema } from '../support/openapi-types';
import { ANYTHING, checkOptions, type Expectation, expecting } from '../support/options';
import type { Schema } from '../validation/schema';
import { FieldChange, type FieldOptions } from './field-change';
import type { Fields } from './field-edit';
import type { VersionMiddleware } from './version-middleware';

export interface AddedFieldOptions extends FieldOptions {
  /** Filled into an old client's request. */
  readonly default?: unknown;
}

export interface RemovedFieldOptions extends FieldOptions {
  /** Describes the field in OpenAPI. */
  readonly schema?: Schema | JsonSchema;
}

/** Older versions call the field `old`. */
export function renameField(
  old: string,
  current: string,
  options: FieldOptions = {},
): VersionMiddleware {
  checkArguments('renameField()', [old, current], options, {});
  if (old === current)
    throw invalid(`renameField() got ${show(old)} twice. Pass the old name, then the current one.`);
  return new FieldChange({ kind: 'renamed', old, current }, options);
}

/** Older versions do not have the field. */
export function addedField(name: string, options: AddedFieldOptions = {}): VersionMiddleware {
  checkArguments('addedField()', [name], options, {
    default: expecting('plain data', isCloneable),
  });
  return new FieldChange({ kind: 'added', name, default: options.default }, options);
}

/** Only older versions have the field. `compute` gives its value from the rest of the object. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- compute types its own argument
export function removedField<T = Fields>(
  name: string,
  compute: (object: T) => unknown,
  options: RemovedFieldOptions = {},
): VersionMiddleware {
  checkArguments('removedField()', [name], options, { schema: ANYTHING });
  if (typeof compute !== 'function') {
    throw invalid(
      `removedField('${name}') got ${show(compute)}. Pass a function that computes the value.`,
    );
  }
  const edit = { name, compute: compute as (object: Fields) => unknown, schema: options.schema };
  return new FieldChange({ kind: 'removed', ...edit }, options);
}

const A_FIELD_PATH = expecting(
  "a dotted path such as 'data.items', '' or false",
  (path) =>
    path === false || path === '' || (typeof path === 'string' && !path.split('.').includes('')),
);

function checkArguments(
  helper: string,
  names: readonly unknown[],
  options: FieldOptions,
  ownOptions: Record<string, Expectation>,
): void {
  for (const name of names) {
    if (typeof name !== 'string' || name === '')
      throw invalid(`${helper} got ${show(name)}. Pass a field's name.`);
  }
  checkOptions(helper, options, { request: A_FIELD_PATH, response: A_FIELD_PATH, ...ownOptions });
  if (options.request === false && options.response === false) {
    throw invalid(`${helper} has both request and response set to false. Keep one of them.`);
  }
}

function isCloneable(value: unknown): boolean {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

function invalid(message: string): ConfigError {
  return new ConfigError('release_entry_invalid', message);
}
