import type { Request } from 'express';
import { ConfigError, show } from '../errors/config-error';
import type { JsonSchema } from '../support/openapi-types';
import { ANYTHING, checkOptions, type Expectation, expecting } from '../support/options';
import { isList, isRecord, isThenable, setOwn } from '../support/values';
import type { Schema } from '../validation/schema';
import { copyAsJson } from './json-copy';
import { type Reply, VersionMiddleware } from './version-middleware';

/** Dotted paths to the object that has the field: `''` is the body, `false` is "not this way". */
export interface FieldOptions {
  readonly request?: string | false;
  readonly response?: string | false;
}

export interface AddedFieldOptions extends FieldOptions {
  /** Filled into an old client's request. */
  readonly default?: unknown;
}

export interface RemovedFieldOptions extends FieldOptions {
  /** Describes the field in OpenAPI. */
  readonly schema?: Schema | JsonSchema;
}

type Fields = Record<string, unknown>;

/** What happened to a field, as data that OpenAPI reads too. */
export type FieldEdit =
  | { readonly kind: 'renamed'; readonly old: string; readonly current: string }
  | { readonly kind: 'added'; readonly name: string; readonly default: unknown }
  | {
      readonly kind: 'removed';
      readonly name: string;
      readonly compute: (object: Fields) => unknown;
      readonly schema: unknown;
    };

const METHODS_WITH_BODY = new Set(['POST', 'PUT', 'PATCH']);

export class FieldChange extends VersionMiddleware {
  readonly edit: FieldEdit;
  readonly requestPath: readonly string[] | undefined;
  readonly responsePath: readonly string[] | undefined;

  constructor(edit: FieldEdit, { request = '', response = '' }: FieldOptions) {
    super();
    this.edit = edit;
    const requestPath = (this.requestPath = splitFieldPath(request));
    const responsePath = (this.responsePath = splitFieldPath(response));

    // Only the hooks that have work exist, because each makes a request read or copy a body.
    if (requestPath) {
      const hasDefault = edit.kind === 'added' && edit.default !== undefined;
      this.request = (req: Request) => {
        if (hasDefault && METHODS_WITH_BODY.has(req.method)) req.body ??= {};
        forEachObject(req.body, requestPath, upgrade(edit));
      };
    }
    if (responsePath) {
      this.response = (reply: Reply) => {
        forEachObject(reply.body, responsePath, downgrade(edit, Reflect.deleteProperty));
      };
    }
  }

  /**
   * `response`, for a body that no hand-written hook will see again. It only blanks a field, since
   * `delete` would make each object twice as slow to serialize.
   */
  finishResponse({ body }: Reply): void {
    if (this.responsePath) forEachObject(body, this.responsePath, downgrade(this.edit, blank));
  }

  get name(): string {
    const { edit } = this;
    return edit.kind === 'renamed'
      ? `renameField(${edit.old}, ${edit.current})`
      : `${edit.kind}Field(${edit.name})`;
  }
}

/** Not `instanceof`, because the command line may run from another copy of this package. */
export function isFieldChange(middleware: VersionMiddleware): middleware is FieldChange {
  return 'edit' in middleware && 'requestPath' in middleware;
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

function upgrade(edit: FieldEdit): (object: Fields) => void {
  return (object) => {
    Reflect.deleteProperty(object, edit.kind === 'renamed' ? edit.current : edit.name);
    if (edit.kind === 'renamed') moveField(object, edit.old, edit.current);
    if (edit.kind === 'added' && edit.default !== undefined) {
      setOwn(object, edit.name, structuredClone(edit.default));
    }
  };
}

type Remove = (object: Fields, name: string) => unknown;

function blank(object: Fields, name: string): void {
  if (Object.hasOwn(object, name)) object[name] = undefined;
}

function downgrade(edit: FieldEdit, remove: Remove): (object: Fields) => void {
  return (object) => {
    if (edit.kind === 'renamed') moveField(object, edit.current, edit.old, remove);
    else if (edit.kind === 'added') remove(object, edit.name);
    else setOwn(object, edit.name, copyAsJson(computed(edit.name, edit.compute(object))));
  };
}

function computed(name: string, value: unknown): unknown {
  if (!isThenable(value)) return value;
  value.then(undefined, () => undefined);
  throw invalid(
    `The function of removedField('${name}') is async. Use a VersionMiddleware with an async response hook.`,
  );
}

export function moveField(
  object: Fields,
  from: string,
  to: string,
  remove: Remove = Reflect.deleteProperty,
): void {
  const value = object[from];
  if (value === undefined || !Object.hasOwn(object, from)) return;
  remove(object, from);
  setOwn(object, to, value);
}

/** Visits each object at `path`. Lists on the way, or at the end, are walked. */
export function forEachObject(
  value: unknown,
  path: readonly string[],
  visit: (object: Fields) => void,
  depth = 0,
): void {
  if (isList(value)) {
    for (const item of value) forEachObject(item, path, visit, depth);
  } else if (isRecord(value) && !ArrayBuffer.isView(value)) {
    const key = path[depth];
    if (key === undefined) visit(value);
    else if (Object.hasOwn(value, key)) forEachObject(value[key], path, visit, depth + 1);
  }
}

function splitFieldPath(path: string | false): string[] | undefined {
  if (path === false) return undefined;
  return path === '' ? [] : path.split('.');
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
