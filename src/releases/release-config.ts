import { ConfigError, messageOf, show } from '../errors/config-error';
import type { Instances } from '../support/instances';
import { cached, isList, isRecord, isSameList, unique } from '../support/values';
import type { KnownVersion } from '../version/known-versions';
import { parseRule } from '../version/rule';
import { type ReleaseEntry, toChange } from './entries';
import type { Change } from '../changes/change';
import type { ChangeSet } from '../changes/change-set';
import { createChangeSet } from '../changes/create-change-set';

/**
 * The argument of `releases()`. An outer key selects routes: by name (`'a|b'`), by a pattern with a
 * `/`, or as `default` or `all`. An inner key is a version rule, such as `'<2'`.
 */
export type Releases = Readonly<Record<string, Readonly<Record<string, readonly ReleaseEntry[]>>>>;

export interface NamedRoute {
  readonly name: string | undefined;
  readonly method: string;
  readonly path: string;
}

/** One rule of one key, with its entries. */
export interface ReleaseRule {
  readonly key: string;
  readonly rule: string;
  /** The known versions that the rule matches, oldest first. */
  readonly versions: readonly KnownVersion[];
  readonly changes: readonly Change[];
}

/** One name of a key, or a key that is a pattern. */
interface Selector {
  readonly key: string;
  readonly text: string;
  readonly pattern: RegExp | undefined;
}

/** The argument of `releases()`, checked against the routes and worked out for each version. */
export class ReleaseConfig {
  readonly rules: readonly ReleaseRule[];
  readonly #keyByRoute = new Map<NamedRoute, string>();
  readonly #changeSetsByKey = new Map<string, readonly ChangeSet[]>();
  readonly #versions: readonly KnownVersion[];
  readonly #instances: Instances;

  constructor(
    input: unknown,
    routes: readonly NamedRoute[],
    versions: readonly KnownVersion[],
    instances: Instances,
  ) {
    this.#versions = versions;
    this.#instances = instances;
    const keys = entriesOf(input, 'releases()', "{ 'orders.index': { '<=1': [Change] } }");
    this.rules = parseRules(keys, versions, instances);

    const selectors = keys.flatMap(([key]) => selectorsOf(key));
    const unused = new Set(selectors);
    for (const route of routes) {
      const winner = selectors.find((selector) => selects(selector, route));
      if (!winner) continue;
      unused.delete(winner);
      this.#keyByRoute.set(route, winner.key);
    }
    const [idle] = unused;
    if (idle) throw unusedSelector(idle, routes, this.#keyByRoute);
  }

  /** A route's change set in each version. Neighbours with the same changes share one object. */
  changeSetsFor(route: NamedRoute): readonly ChangeSet[] {
    const key = this.#keyByRoute.get(route) ?? 'default';
    return cached(this.#changeSetsByKey, key, () => {
      const newest = (rule?: ReleaseRule): number => rule?.versions.at(-1)?.index ?? -1;
      const rules = ['all', key]
        .flatMap((wanted) => this.rules.filter((rule) => rule.key === wanted))
        .sort((a, b) => newest(a) - newest(b));

      let previous = createChangeSet([], this.#instances);
      return this.#versions.map((version) => {
        const matching = rules.filter((rule) => rule.versions.includes(version));
        const changes = unique(matching.flatMap((rule) => rule.changes));
        const ageOf = (change: Change): number =>
          newest(matching.find((rule) => rule.changes.includes(change)));
        if (!isSameList(changes, previous.changes))
          previous = createChangeSet(changes, this.#instances, ageOf);
        return previous;
      });
    });
  }
}

function parseRules(
  keys: readonly [string, unknown][],
  versions: readonly KnownVersion[],
  instances: Instances,
): ReleaseRule[] {
  const built = new Map<unknown, Change>();
  return keys.flatMap(([key, rules]) =>
    entriesOf(rules, `The key ${show(key)}`, "{ '<=1': [Change] }").map(([rule, entries]) => {
      const matches = parseRule(rule);
      if (!isList(entries)) {
        throw new ConfigError(
          'release_entry_invalid',
          `The rule ${show(rule)} of ${show(key)} has ${show(entries)}. Put its entries in a list.`,
        );
      }
      return {
        key,
        rule,
        versions: versions.filter(({ version }) => matches(version)),
        changes: entries.map((entry) => cached(built, entry, () => toChange(entry, instances))),
      };
    }),
  );
}

function entriesOf(value: unknown, owner: string, example: string): [string, unknown][] {
  if (isRecord(value)) return Object.entries(value);
  throw new ConfigError(
    'release_key_invalid',
    `${owner} has ${show(value)}. Give it an object such as ${example}.`,
  );
}

function selectorsOf(key: string): Selector[] {
  if (key === 'all' || key === 'default') return [];
  if (!key.includes('/')) {
    const names = unique(key.split('|').map((name) => name.trim()));
    return names.map((text) => ({ key, text, pattern: undefined }));
  }
  try {
    return [{ key, text: key, pattern: new RegExp(key, 'i') }];
  } catch (cause) {
    throw new ConfigError(
      'release_key_invalid',
      `The key ${show(key)} has a slash, so it must be a regular expression: ${messageOf(cause)}. Escape its special characters.`,
      { cause },
    );
  }
}

function selects({ text, pattern }: Selector, { name, method, path }: NamedRoute): boolean {
  return pattern ? pattern.test(method + path) : text === name;
}

function unusedSelector(
  selector: Selector,
  routes: readonly NamedRoute[],
  keyByRoute: ReadonlyMap<NamedRoute, string>,
): ConfigError {
  const taken = routes.find((route) => selects(selector, route));
  const reason = taken
    ? `the earlier key ${show(keyByRoute.get(taken))} takes ${taken.method} ${taken.path}. A route takes only its first key, so move the entries there.`
    : `it matches none. Use a name given by .name() or resource(), or a pattern such as 'GET/orders'.`;
  return new ConfigError(
    'release_key_unused',
    `${show(selector.text)} in releases() applies to no route: ${reason}`,
  );
}
