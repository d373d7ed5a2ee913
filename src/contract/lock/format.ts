import { mapSubschemas } from '../../schemas/subschemas';
import type { JsonSchema } from '../../support/openapi-types';
import { isList, isRecord, toList } from '../../support/values';
import { Version } from '../../version/version';
import type { RouteContract } from '../contract';

// docs/lock-file.md describes the format.

export const FORMAT_VERSION = 2;
export type Format = 1 | typeof FORMAT_VERSION;

/** By name, what changes from one version on. */
export type Histories<T> = Readonly<Record<string, readonly Entry<T>[]>>;
export type Entry<T> = Partial<T> & { readonly version: string; readonly absent?: true };

export interface LockFile {
  readonly formatVersion: Format;
  readonly versions: readonly {
    version: string;
    sunset?: string;
    reachedBy?: readonly string[];
    changes?: readonly string[];
  }[];
  readonly routes: Histories<RouteContract>;
  readonly webhooks?: Histories<{ schema: JsonSchema }>;
  readonly schemas?: Histories<{ schema: JsonSchema }>;
}

/** Says, after the file's name, why it cannot be read. */
export class LockError extends Error {}

export function damaged(cause: string): LockError {
  return new LockError(`is damaged: ${cause}. Restore it from version control`);
}

type Test = (value: unknown) => boolean;
type Fields = Readonly<Record<string, Test>>;

const isText = (value: unknown): value is string => typeof value === 'string';
const isBoolean: Test = (value) => typeof value === 'boolean';
const isVersion: Test = (value) => isText(value) && Version.parse(value) !== undefined;
const isTime: Test = (value) => isText(value) && !Number.isNaN(Date.parse(value));
const listOf = (isItem: Test) => (value: unknown) => isList(value) && value.every(isItem);
const mapOf = (isItem: Test) => (value: unknown) =>
  isRecord(value) && Object.values(value).every(isItem);
const orNull = (test: Test) => (value: unknown) => value === null || test(value);

/** An object with the `required` fields, and with no field that is not in `fields`. */
const objectOf =
  (fields: Fields, ...required: string[]) =>
  (value: unknown) =>
    isRecord(value) &&
    required.every((name) => name in value) &&
    Object.entries(value).every(
      ([name, each]) => Object.hasOwn(fields, name) && fields[name]?.(each),
    );

const isSubschema: Test = (value) => isRecord(value) || isBoolean(value);

/** The keywords that the comparison would misread if they held something else. */
const KEYWORDS: Fields = {
  $ref: isText,
  $defs: mapOf(isSchema),
  type: (value) => toList(value).every(isText),
  enum: isList,
  properties: mapOf(isSubschema),
  allOf: listOf(isSubschema),
  anyOf: listOf(isSubschema),
  oneOf: listOf(isSubschema),
};

function isSchema(value: unknown): boolean {
  if (!isRecord(value)) return false;
  let isValid = Object.keys(value).every(
    (keyword) => !Object.hasOwn(KEYWORDS, keyword) || KEYWORDS[keyword]?.(value[keyword]),
  );
  mapSubschemas(value, (subschema) => {
    isValid &&= isSchema(subschema);
    return subschema;
  });
  return isValid;
}

const isValue = objectOf(
  {
    required: isBoolean,
    schema: isSchema,
    mediaType: isText,
    style: isText,
    explode: isBoolean,
    allowReserved: isBoolean,
    allowEmptyValue: isBoolean,
  },
  'required',
  'schema',
);

const isVersionEntry = objectOf(
  { version: isVersion, sunset: isTime, reachedBy: listOf(isText), changes: listOf(isText) },
  'version',
);

const ROUTE_FIELDS: Readonly<Record<keyof RouteContract, Test>> = {
  from: orNull(isVersion),
  sunset: orNull(isTime),
  hiddenBy: listOf(isText),
  middleware: listOf(isText),
  changes: listOf(isText),
  authorized: listOf(listOf(isText)),
  security: listOf(mapOf(listOf(isText))),
  parameters: mapOf(isValue),
  otherQuery: (value) => isBoolean(value) || isSchema(value),
  body: orNull(objectOf({ required: isBoolean, content: mapOf(isSchema) }, 'required', 'content')),
  responses: mapOf(isSchema),
  headers: mapOf(isValue),
};

/** Throws unless each part has the expected form. */
export function checkLockFile(lock: unknown): LockFile {
  const misshapen = (part: string): LockError => damaged(`${part} is not in the expected form`);
  if (!isRecord(lock) || !Number.isInteger(lock.formatVersion) || Number(lock.formatVersion) < 1)
    throw misshapen('formatVersion');
  if (Number(lock.formatVersion) > FORMAT_VERSION) {
    throw new LockError(
      `has the newer formatVersion ${String(lock.formatVersion)}. Upgrade express-lapiv`,
    );
  }
  const { versions, routes, webhooks = {}, schemas = {} } = lock;
  if (!listOf(isVersionEntry)(versions)) throw misshapen('versions');

  const known = (versions as LockFile['versions']).map(({ version }) => version);
  if (new Set(known).size < known.length) throw damaged('it lists a version twice');
  const version: Test = (value) => isText(value) && known.includes(value);
  const isAbsence = objectOf({ version, absent: (value) => value === true }, 'version', 'absent');
  const isSchemaEntry = objectOf({ version, schema: isSchema }, 'version', 'schema');
  const sections = [
    ['route', routes, objectOf({ version, ...ROUTE_FIELDS }, 'version')],
    ['webhook', webhooks, isSchemaEntry],
    ['schema', schemas, isSchemaEntry],
  ] as const;

  for (const [noun, histories, isEntry] of sections) {
    if (!isRecord(histories)) throw misshapen(`${noun}s`);
    for (const [name, entries] of Object.entries(histories)) {
      if (!listOf((entry) => isAbsence(entry) || isEntry(entry))(entries))
        throw misshapen(`the ${noun} ${name}`);
    }
  }
  return lock as unknown as LockFile;
}
