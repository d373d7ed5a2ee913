import { type Change, lockedNameOf } from '../changes/change';
import { isComputed } from '../schemas/defaults';
import type { RouteTable } from '../table/route-table';
import { compareLists, missingFrom } from './compare-routes';
import type { Difference } from './contract';
import { sortedDeep } from './plain-schema';

// How a contract names the changes that apply, and how two such lists differ.

export interface EntryContext {
  /** The class names of the release entries that have an `id`, which an older lock holds. */
  readonly namesById: ReadonlyMap<string, string>;
  /** Format 1 could hold no `id`. */
  readonly holdsIds: boolean;
  readonly noun?: 'change' | 'release entry';
}

const WITH_DEFAULT = /^(.* default \}) = (.*)$/s;

/** An app that has only `changesTo()` knows of no release entries. */
export function entryNounOf({ schemaChanges, releaseRules }: RouteTable): EntryContext['noun'] {
  return schemaChanges && releaseRules.length === 0 ? 'change' : 'release entry';
}

/** A subclass is another entry, so it does not inherit its parent's `id`. */
export function idOf(change: Change): string | undefined {
  let type: object | undefined;
  if (change.kind === 'hooks') type = change.middleware.constructor;
  if (change.kind === 'statement') type = change.statement;
  const id: unknown = type && Object.hasOwn(type, 'id') ? Reflect.get(type, 'id') : undefined;
  return typeof id === 'string' && id !== '' ? id : undefined;
}

/** With the default of an added field, since the old version's schemas do not have that field. */
export function nameWithDefault(change: Change): string {
  const name = lockedNameOf(change);
  if (change.kind !== 'fields' || !name.endsWith(' default }')) return name;
  const [value] = change.edit.settings ?? [];
  const isFixed = typeof value !== 'function' && !isComputed(value, value);
  return isFixed ? `${name} = ${JSON.stringify(sortedDeep(value))}` : name;
}

export function compareEntries(
  before: readonly string[],
  after: readonly string[],
  { namesById, holdsIds, noun = 'release entry' }: EntryContext,
): Difference[] {
  const [lost, gained] = [missingFrom(before, after), missingFrom(after, before)];
  const newIds = gained.filter((id) => lost.includes(namesById.get(id) ?? ''));
  const asLocked = (entry: string): string =>
    (newIds.includes(entry) && namesById.get(entry)) || nameOf(entry);

  const ofIds = (holdsIds ? newIds : []).map((id): Difference => ({
    impact: 'compatible',
    message: `the ${noun} ${asLocked(id)} now has the id ${id}`,
  }));
  const ofDefaults = lost.flatMap((was): Difference[] => {
    const is = gained.find((entry) => nameOf(entry) === nameOf(was));
    if (is === undefined) return [];
    const message = `the ${noun} ${nameOf(was)} now fills in ${defaultOf(is)}, was ${defaultOf(was)}`;
    return [{ impact: 'breaking', message }];
  });
  return [
    ...compareLists(before.map(nameOf), after.map(asLocked), 'internal', `the ${noun}`),
    ...ofIds,
    ...ofDefaults,
  ];
}

function nameOf(entry: string): string {
  return WITH_DEFAULT.exec(entry)?.[1] ?? entry;
}

function defaultOf(entry: string): string {
  return WITH_DEFAULT.exec(entry)?.[2] ?? 'a computed value';
}
