import { isDeepStrictEqual } from 'node:util';
import type { JsonSchema } from '../../support/openapi-types';
import { compareText, isList, isRecord, unique } from '../../support/values';
import { EMPTY_CONTRACT, type VersionContract } from '../contract';
import { sortedDeep } from '../plain-schema';
import { type Entry, FORMAT_VERSION, type Histories, type LockFile } from './format';

const WIDTH = 100;

export function formatLock(contracts: readonly VersionContract[]): string {
  const ofSchemas = (section: 'webhooks' | 'schemas'): Histories<{ schema: JsonSchema }> =>
    historiesOf<{ schema: JsonSchema | undefined }>(
      contracts.map((contract) => ({
        version: contract.version,
        items: new Map([...contract[section]].map(([name, schema]) => [name, { schema }])),
      })),
      { schema: undefined },
      compareText,
    );
  const webhooks = ofSchemas('webhooks');
  const lock: LockFile = {
    formatVersion: FORMAT_VERSION,
    versions: contracts.map(({ version, sunset, reachedBy, changes }) => ({
      version,
      ...(sunset !== null && { sunset }),
      reachedBy,
      ...(changes.length > 0 && { changes }),
    })),
    routes: historiesOf(
      contracts.map(({ version, routes }) => ({ version, items: routes })),
      EMPTY_CONTRACT,
      byPathThenMethod,
    ),
    ...(Object.keys(webhooks).length > 0 && { webhooks }),
    schemas: ofSchemas('schemas'),
  };
  // ASCII reads the same in whatever encoding an editor saves it.
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${print(lock, '', 0).replace(/[^\n -~]/g, escape)}\n`;
}

/** For each name, an entry in each version where it differs from the version before. */
function historiesOf<T extends object>(
  versions: readonly { version: string; items: ReadonlyMap<string, T> }[],
  defaults: T,
  order: (a: string, b: string) => number,
): Histories<T> {
  const fields = Object.keys(defaults) as (keyof T)[];
  const entriesOf = (name: string): Entry<T>[] =>
    versions.flatMap(({ version, items }, at) => {
      const [previous, item] = [versions[at - 1]?.items.get(name), items.get(name)];
      if (!item) return previous ? ({ version, absent: true } as Entry<T>) : [];
      const changed = fields
        .filter((field) => !isDeepStrictEqual(item[field], (previous ?? defaults)[field]))
        .map((field) => [field, sortedDeep(item[field])]);
      if (previous && changed.length === 0) return [];
      return { version, ...Object.fromEntries(changed) } as Entry<T>;
    });
  const names = unique(versions.flatMap(({ items }) => [...items.keys()])).sort(order);
  return Object.fromEntries(names.map((name) => [name, entriesOf(name)]));
}

/** So that the routes of a resource stand together. */
function byPathThenMethod(a: string, b: string): number {
  const pathOf = (key: string): string => key.slice(key.indexOf(' '));
  return compareText(pathOf(a), pathOf(b)) || compareText(a, b);
}

/** JSON in which a part that fits stands on one line, so that a review shows one line for a field. */
function print(value: unknown, indent: string, keyLength: number): string {
  const line = oneLine(value, WIDTH - indent.length - keyLength);
  if (line !== undefined) return line;
  if (!isList(value) && !isRecord(value)) return JSON.stringify(value);
  const inner = `${indent}  `;
  const lines = Object.entries(value).map(([key, item]) => {
    const label = isList(value) ? '' : `${JSON.stringify(key)}: `;
    return inner + label + print(item, inner, label.length);
  });
  const [open, close] = isList(value) ? ['[', ']'] : ['{', '}'];
  return `${open}\n${lines.join(',\n')}\n${indent}${close}`;
}

/** Undefined if it needs more room. */
function oneLine(value: unknown, room: number): string | undefined {
  if (!isList(value) && !isRecord(value)) {
    const text = JSON.stringify(value);
    return text.length <= room ? text : undefined;
  }
  let text = '';
  for (const [key, item] of Object.entries(value)) {
    text += (text && ', ') + (isList(value) ? '' : `${JSON.stringify(key)}: `);
    const part = text.length < room ? oneLine(item, room - text.length - 4) : undefined;
    if (part === undefined) return undefined;
    text += part;
  }
  if (isList(value)) return `[${text}]`;
  return text ? `{ ${text} }` : '{}';
}
