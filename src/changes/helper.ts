import { ConfigError, show } from '../errors/config-error';
import { A_STRING, checkOptions, type Expectation, expecting } from '../support/options';
import { toList, unique } from '../support/values';
import type { HeadEdit } from './head-edit';
import { type Locator, pathLocator } from './locator';
import type { ObjectEdit } from './object-edit';
import { ReadyChange } from './ready-change';
import type { VersionMiddleware } from './version-middleware';

// What the helpers in kinds/ share: their types, and the checks of their arguments.

/** The options that every ready-made change takes. */
export interface ChangeOptions {
  /** For the upgrade guide of `lapiv diff`. */
  readonly description?: string;
}

/** The options of a change to fields. */
export interface FieldOptions extends ChangeOptions {
  /**
   * The dotted path to the object in a request, or a list of paths. `''` (the default) is the body,
   * `*` is each value of a map, and `false` leaves requests alone.
   */
  readonly request?: string | readonly string[] | false;
  /** The same for a reply. */
  readonly response?: string | readonly string[] | false;
  /** With `'query'`, the change applies to the query alone. */
  readonly in?: 'body' | 'query';
}

declare const fieldsOf: unique symbol;

/** A ready-made change to the fields of `T`, for `changesTo()` or `releases()`. */
export interface FieldChange<T = unknown> extends VersionMiddleware {
  /** Never set. It lets `changesTo()` tell the helper whose fields to suggest. */
  readonly [fieldsOf]?: (object: T) => void;
}

/** The editor suggests the fields of `T`. Any other name compiles too, since it may be an older one. */
export type FieldName<T> =
  NoInfer<T extends unknown ? keyof T & string : never> | (string & Record<never, never>);

/** The same for a dotted path, of which the editor suggests two levels. */
export type FieldPathOf<T> = FieldName<T> | NoInfer<InnerPaths<Required<T>>>;

type InnerPaths<T> = {
  [Name in keyof T & string]: NonNullable<T[Name]> extends
    string | number | boolean | Date | readonly unknown[]
    ? never
    : `${Name}.${keyof NonNullable<T[Name]> & string}`;
}[keyof T & string];

/** A value that a field can be compared with. */
export type FieldValue = string | number | boolean | null;

export const PLAIN_DATA = expecting('plain data', (value) => {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
});

const FIELD_PATHS = expecting(
  "a dotted path such as 'data.items', a list of paths, '' or false",
  (value) => {
    const paths = toList(value);
    return (
      value === false || (paths.length > 0 && paths.every((path) => path === '' || isPath(path)))
    );
  },
);

const A_PART = expecting("'body' or 'query'", (part) => part === 'body' || part === 'query');

export function isPath(path: unknown): path is string {
  return typeof path === 'string' && !path.split('.').includes('');
}

export function checkFieldArguments(
  helper: string,
  names: readonly unknown[],
  options: FieldOptions,
  ownOptions: Readonly<Record<string, Expectation>> = {},
): void {
  for (const name of names) {
    if (typeof name !== 'string' || name === '')
      throw invalidChange(`${helper} got ${show(name)}. Pass a field's name.`);
  }
  const shared = { request: FIELD_PATHS, response: FIELD_PATHS, in: A_PART, description: A_STRING };
  checkOptions(helper, options, { ...shared, ...ownOptions });
  if (
    options.in === 'query' &&
    (options.request === false || toList(options.response ?? false)[0] !== false)
  ) {
    throw invalidChange(
      `${helper} has in: 'query', so it changes only requests. Take out request: false and response, and write a second change for the reply.`,
    );
  }
  checkSides(helper, options);
}

export function checkSides(helper: string, options: FieldOptions): void {
  if (options.request === false && options.response === false) {
    throw invalidChange(`${helper} has both request and response set to false. Keep one of them.`);
  }
}

export function checkValues(helper: string, values: readonly unknown[]): void {
  for (const value of values) {
    if (value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value))
      continue;
    throw invalidChange(
      `${helper} got the value ${show(value)}. Pass a string, a number, a boolean or null.`,
    );
  }
}

export function checkDifferent(helper: string, what: string, old: unknown, current: unknown): void {
  if (old !== current) return;
  throw invalidChange(
    `${helper} got ${show(old)} twice. Pass the old ${what}, then the current one.`,
  );
}

export function invalidChange(message: string): ConfigError {
  return new ConfigError('release_entry_invalid', message);
}

export function fieldChange(edit: ObjectEdit, options: FieldOptions): VersionMiddleware {
  const { request = '', response = '', in: part = 'body', description } = options;
  return new ReadyChange({
    kind: 'fields',
    name: edit.name,
    description,
    edit,
    part,
    request: locatorAt(request),
    response: part === 'body' ? locatorAt(response) : undefined,
  });
}

export function headChange(edit: HeadEdit, { description }: ChangeOptions): VersionMiddleware {
  return new ReadyChange({ kind: 'head', name: edit.name, description, edit });
}

function locatorAt(paths: string | readonly string[] | false): Locator | undefined {
  if (paths === false) return undefined;
  return pathLocator(unique(toList(paths)).map((path) => (path === '' ? [] : path.split('.'))));
}
