import { ConfigError } from '../errors/config-error';
import { isList, isRecord, isThenable, setOwn } from '../support/values';
import { copyAsJson } from '../support/json-copy';

export type Fields = Record<string, unknown>;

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

export function upgrade(edit: FieldEdit): (object: Fields) => void {
  return (object) => {
    Reflect.deleteProperty(object, edit.kind === 'renamed' ? edit.current : edit.name);
    if (edit.kind === 'renamed') moveField(object, edit.old, edit.current);
    if (edit.kind === 'added' && edit.default !== undefined) {
      setOwn(object, edit.name, structuredClone(edit.default));
    }
  };
}

type Remove = (object: Fields, name: string) => unknown;

export function blank(object: Fields, name: string): void {
  if (Object.hasOwn(object, name)) object[name] = undefined;
}

export function downgrade(edit: FieldEdit, remove: Remove): (object: Fields) => void {
  return (object) => {
    if (edit.kind === 'renamed') moveField(object, edit.current, edit.old, remove);
    else if (edit.kind === 'added') remove(object, edit.name);
    else setOwn(object, edit.name, copyAsJson(computed(edit.name, edit.compute(object))));
  };
}

function computed(name: string, value: unknown): unknown {
  if (!isThenable(value)) return value;
  value.then(undefined, () => undefined);
  throw new ConfigError(
    'release_entry_invalid',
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
