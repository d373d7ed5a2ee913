import { isDeepStrictEqual } from 'node:util';
import { isList, isRecord, unique } from '../support/values';
import { Version } from '../version/version';
import { EMPTY_CONTRACT, type RouteContract, type VersionContract } from './contract';
import { sortKeys } from './standalone-schema';

// docs/lock-file.md describes the format.

const FORMAT_VERSION = 1;

/** What changes about a route from one version on. */
type Entry = Partial<RouteContract> & { version: string; absent?: true };

interface Lock {
  readonly formatVersion: number;
  readonly versions: readonly { version: string; sunset?: string; changes?: readonly string[] }[];
  readonly routes: Readonly<Record<string, readonly Entry[]>>;
}

/** Says, after the file's name, why it cannot be read. */
export class LockError extends Error {}

export function formatLock(contracts: readonly VersionContract[]): string {
  const keys = unique(contracts.flatMap(({ routes }) => [...routes.keys()]));
  // By path, then by method, so that the routes of a resource stand together.
  const sorted = keys
    .map((key) => key.replace(/^(\S+) (.*)/s, '$2\0$1'))
    .sort()
    .map((key) => key.replace(/^(.*)\0(.*)/s, '$2 $1'));
  const lock: Lock = {
    formatVersion: FORMAT_VERSION,
    versions: contracts.map(({ version, sunset, changes }) => ({
      version,
      sunset,
      ...(changes.length > 0 && { changes }),
    })),
    routes: Object.fromEntries(sorted.map((key) => [key, entriesOf(key, contracts)])),
  };
  // ASCII reads the same in whatever encoding an editor saves it.
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(lock, undefined, 2).replace(/[^\n -~]/g, escape)}\n`;
}

function entriesOf(key: string, contracts: readonly VersionContract[]): Entry[] {
  return contracts.flatMap(({ version, routes }, at): Entry[] => {
    const [previous, contract] = [contracts[at - 1]?.routes.get(key), routes.get(key)];
    if (!contract) return previous ? [{ version, absent: true }] : [];
    const base = previous ?? EMPTY_CONTRACT;
    const changed = (Object.keys(EMPTY_CONTRACT) as (keyof RouteContract)[])
      .filter((field) => !isDeepStrictEqual(contract[field], base[field]))
      .map((field) => [field, sortedDeep(contract[field])] as const);
    return changed.length > 0 || !previous ? [{ version, ...Object.fromEntries(changed) }] : [];
  });
}

function sortedDeep(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value), (_key, each: unknown) =>
    isRecord(each) ? sortKeys(each) : each,
  );
}

export function parseLock(text: string): VersionContract[] {
  const lock = checkLock(parseJson(text));
  const current = new Map<string, RouteContract>();
  return lock.versions.map(({ version, sunset, changes = [] }) => {
    for (const [key, entries] of Object.entries(lock.routes)) {
      const entry = entries.find((each) => each.version === version);
      if (entry?.absent) current.delete(key);
      else if (entry) current.set(key, { ...(current.get(key) ?? EMPTY_CONTRACT), ...entry });
    }
    return { version, sunset, changes, routes: new Map(current) };
  });
}

function parseJson(text: string): unknown {
  if (/^(?:<{7}|={7}|>{7})/m.test(text))
    throw new LockError('has merge conflict markers. Resolve the conflict');
  try {
    return JSON.parse(text);
  } catch (cause) {
    if (text.trim() === '') throw new LockError('is empty. Restore it from version control');
    const isCut = (text.match(/\{/g)?.length ?? 0) > (text.match(/\}/g)?.length ?? 0);
    const reason = isCut ? 'is cut short' : `is not valid JSON (${(cause as Error).message})`;
    throw new LockError(`${reason}. Restore it from version control`, { cause });
  }
}

const isText = (value: unknown): value is string => typeof value === 'string';
const listOf = (isItem: (item: unknown) => boolean) => (value: unknown) =>
  isList(value) && value.every(isItem);
const mapOf = (isItem: (item: unknown) => boolean) => (value: unknown) =>
  isRecord(value) && Object.values(value).every(isItem);
const isVersion = (value: unknown): boolean => isText(value) && Version.parse(value) !== undefined;

type Fields = Readonly<Record<string, (value: unknown) => boolean>>;

const VERSION_FIELDS: Fields = {
  version: isVersion,
  sunset: (value) => isText(value) && !Number.isNaN(Date.parse(value)),
  changes: listOf(isText),
};

const ENTRY_FIELDS: Fields = {
  version: isVersion,
  absent: (value) => value === true,
  from: (value) => value === null || isVersion(value),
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

function checkLock(lock: unknown): Lock {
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
