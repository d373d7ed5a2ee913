import { isList, isRecord } from '../support/values';
import { Version } from '../version/version';
import type { RouteContract } from './contract';

// docs/lock-file.md describes the format.

export const FORMAT_VERSION = 1;

/** What changes about a route from one version on. */
export type Entry = Partial<RouteContract> & { version: string; absent?: true };

export interface Lock {
  readonly formatVersion: number;
  readonly versions: readonly {
    version: string;
    sunset?: string;
    reachedBy?: readonly string[];
    changes?: readonly string[];
  }[];
  readonly routes: Readonly<Record<string, readonly Entry[]>>;
}

/** Says, after the file's name, why it cannot be read. */
export class LockError extends Error {}

const isText = (value: unknown): value is string => typeof value === 'string';
const listOf = (isItem: (item: unknown) => boolean) => (value: unknown) =>
  isList(value) && value.every(isItem);
const mapOf = (isItem: (item: unknown) => boolean) => (value: unknown) =>
  isRecord(value) && Object.values(value).every(isItem);
const isVersion = (value: unknown): boolean => isText(value) && Version.parse(value) !== undefined;

const isTime = (value: unknown): boolean => isText(value) && !Number.isNaN(Date.parse(value));

type Fields = Readonly<Record<string, (value: unknown) => boolean>>;

const VERSION_FIELDS: Fields = {
  version: isVersion,
  sunset: isTime,
  reachedBy: listOf(isText),
  changes: listOf(isText),
};

const ENTRY_FIELDS: Fields = {
  version: isVersion,
  absent: (value) => value === true,
  from: (value) => value === null || isVersion(value),
  sunset: (value) => value === null || isTime(value),
  hiddenBy: listOf(isText),
  middleware: listOf(isText),
  changes: listOf(isText),
  authorized: listOf(listOf(isText)),
  parameters: mapOf(
    (each) => isRecord(each) && typeof each.required === 'boolean' && isRecord(each.schema),
  ),
  body: (value) =>
    value === null ||
    (isRecord(value) && typeof value.required === 'boolean' && mapOf(isRecord)(value.content)),
  responses: mapOf(isRecord),
};

function hasFields(value: unknown, fields: Fields): value is { version: string } {
  return (
    isRecord(value) &&
    'version' in value &&
    Object.entries(value).every(
      ([name, each]) => Object.hasOwn(fields, name) && fields[name]?.(each),
    )
  );
}

export function checkLock(lock: unknown): Lock {
  const damaged = (part: string): LockError =>
    new LockError(
      `is damaged: ${part} is not as the format has it. Restore it from version control`,
    );
  if (!isRecord(lock) || !Number.isInteger(lock.formatVersion) || Number(lock.formatVersion) < 1)
    throw damaged('formatVersion');
  if (lock.formatVersion !== FORMAT_VERSION) {
    throw new LockError(
      `has the newer formatVersion ${String(lock.formatVersion)}. Upgrade express-lapiv`,
    );
  }
  const { versions, routes } = lock;
  if (!isList(versions) || !versions.every((each) => hasFields(each, VERSION_FIELDS)))
    throw damaged('versions');
  if (!isRecord(routes)) throw damaged('routes');

  const known = versions.map(({ version }) => version);
  const isEntry = (entry: unknown): boolean =>
    hasFields(entry, ENTRY_FIELDS) && known.includes(entry.version);
  for (const [key, entries] of Object.entries(routes))
    if (!listOf(isEntry)(entries)) throw damaged(`the route ${key}`);
  return lock as unknown as Lock;
}
