import { isDeepStrictEqual } from 'node:util';
import { compareText, isRecord, unique } from '../support/values';
import { EMPTY_CONTRACT, type RouteContract, type VersionContract } from './contract';
import { checkLock, type Entry, FORMAT_VERSION, type Lock, LockError } from './lock-shape';
import { sortKeys } from './standalone-schema';

export function formatLock(contracts: readonly VersionContract[]): string {
  const keys = unique(contracts.flatMap(({ routes }) => [...routes.keys()]));
  // By path, then by method, so that the routes of a resource stand together.
  const pathOf = (key: string): string => key.slice(key.indexOf(' '));
  const sorted = keys.sort((a, b) => compareText(pathOf(a), pathOf(b)) || compareText(a, b));
  const lock: Lock = {
    formatVersion: FORMAT_VERSION,
    versions: contracts.map(({ version, sunset, reachedBy, changes }) => ({
      version,
      sunset: sunset ?? undefined,
      reachedBy,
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
  return lock.versions.map(({ version, sunset = null, reachedBy = [], changes = [] }) => {
    for (const [key, entries] of Object.entries(lock.routes)) {
      const entry = entries.find((each) => each.version === version);
      if (entry?.absent) current.delete(key);
      else if (entry) current.set(key, { ...(current.get(key) ?? EMPTY_CONTRACT), ...entry });
    }
    return { version, sunset, reachedBy, changes, routes: new Map(current) };
  });
}

function parseJson(text: string): unknown {
  if (/^(?:<{7}|={7}|>{7})/m.test(text))
    throw new LockError('has merge conflict markers. Take either side, and run --update');
  try {
    return JSON.parse(text);
  } catch (cause) {
    if (text.trim() === '') throw new LockError('is empty. Restore it from version control');
    const isCut = (text.match(/\{/g)?.length ?? 0) > (text.match(/\}/g)?.length ?? 0);
    const reason = isCut ? 'is cut short' : `is not valid JSON (${(cause as Error).message})`;
    throw new LockError(`${reason}. Restore it from version control`, { cause });
  }
}
