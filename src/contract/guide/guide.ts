import { isDeepStrictEqual } from 'node:util';
import type { FieldsChange } from '../../changes/change';
import { describeActions, type VersionDescription } from '../../openapi/version-description';
import { schemaChangeOf } from '../../schema-changes/schema-change';
import { cached, groupBy, unique } from '../../support/values';
import type { ApiModel } from '../../table/registry';
import type { KnownVersion } from '../../version/known-versions';
import { compareRoutes, compareWebhooks } from '../compare-routes';
import { showPath, withoutFormSuffix } from '../compare/causes';
import type { VersionContract } from '../contract';
import { type Finding, findingsOf, type Place } from '../findings';
import { Snapshot } from '../snapshot';
import { tellChanges, type Told } from './declared';
import type { GuideEntry } from './entry';
import { explains } from './explains';
import { pairServed, type ServedPair } from './served';

export interface Guide {
  readonly entries: readonly GuideEntry[];
  /** The routes that both versions have. */
  readonly sharedRoutes: readonly string[];
}

/** A difference between two contracts, at one of its places. */
interface Observed {
  readonly finding: Finding;
  readonly place: Place;
  readonly toEntry: () => GuideEntry;
}

const MAX_SCHEMA_NAMES = 6;

/**
 * What a client meets when it moves from one version to another: the declared changes in their
 * own words, and then the differences between the schemas that those do not account for.
 */
export function guideOf(model: ApiModel, from: KnownVersion, to: KnownVersion): Guide {
  const { table } = model;
  const snapshot = new Snapshot(model);
  // Without `originOf`, a route's edited copy of a schema is told under the route.
  const contractOf = (version: KnownVersion, described: VersionDescription): VersionContract => ({
    ...snapshot.of(version, described),
    originOf: undefined,
  });
  const [before, after] = [snapshot.describe(from), snapshot.describe(to)];
  const pairs = pairServed(before, after);
  const schemaOf = schemaNamer([before, after]);
  const told = pairs.flatMap(({ route, was, is }) =>
    was && is ? tellChanges(route, was, is, schemaOf) : [],
  );
  const causeOf = causeFinder(told);

  const found: GuideEntry[] = [];
  const required = new Set<string>();
  for (const each of observe(pairs, contractOf(from, before), contractOf(to, after))) {
    const cause = causeOf(each);
    const route = each.place.route ?? '';
    if (!cause) found.push(each.toEntry());
    else if (cause.entry.route !== route) told.push({ ...cause, entry: { ...cause.entry, route } });
    if (cause && each.finding.text === 'is new and required') required.add(cause.entry.message);
  }

  // What two actions differ in is the work of no change, even at a field that a change names.
  const rewritten = pairs.filter(({ was, is }) => was && is && was.action !== is.action);
  if (rewritten.length > 0 && told.length > 0) {
    const ofActions = (version: KnownVersion): VersionContract =>
      contractOf(version, describeActions(table, version));
    const hidden = observe(rewritten, ofActions(from), ofActions(to)).filter(causeOf);
    found.push(...hidden.map((each) => each.toEntry()));
  }

  const declared = told
    .filter(({ isSilent }) => !isSilent)
    .map(({ entry }) =>
      entry.impact === 'compatible' && required.has(entry.message) ? asRequired(entry) : entry,
    );
  return {
    entries: [...pairs.filter(({ hasMoved }) => hasMoved).map(movedEntry), ...declared, ...found],
    sharedRoutes: pairs.filter(({ was, is }) => was?.action && is).map(({ route }) => route),
  };
}

function observe(
  pairs: readonly ServedPair[],
  old: VersionContract,
  current: VersionContract,
): Observed[] {
  const routes = pairs
    .map((pair) => ({
      ...pair,
      was: old.routes.get(pair.oldRoute),
      is: current.routes.get(pair.route),
    }))
    .filter(({ was, is }) => was ?? is);
  const items = [...compareRoutes(routes), ...compareWebhooks(old, current)];
  return findingsOf(items, old, current).flatMap((finding) =>
    finding.places.map((place) => ({
      finding,
      place,
      toEntry: () => entryOf(finding, place, [old, current]),
    })),
  );
}

/** Finds the declared change that a difference only repeats. */
function causeFinder(told: readonly Told[]): (observed: Observed) => Told | undefined {
  const byRoute = groupBy(told, ({ entry }) => entry.route);
  // A change to a schema also shows in a stream of it, where only migrate() applies it.
  const ofSchemas = told.filter(({ entry }) => entry.schema !== undefined);
  const anywhere = [...groupBy(ofSchemas, ({ entry }) => entry.message).values()].map(
    ([first]) => first,
  );
  return ({ finding, place }) => {
    const isCause = (each: Told): boolean => explains(each, finding, place);
    const isStream = /^the response \S+ \S/.test(place.subject ?? '');
    return (
      byRoute.get(place.route ?? '')?.find(isCause) ??
      (isStream ? anywhere.find(isCause) : undefined)
    );
  };
}

/** Clients know the schemas of the documents, and not a parent class that `changesTo()` lists. */
function schemaNamer(
  versions: readonly VersionDescription[],
): (change: FieldsChange) => string | undefined {
  const known = new Map<object, string>();
  return (change) => {
    const revision = schemaChangeOf(change);
    if (!revision) return undefined;
    return cached(known, revision, () => {
      const names = unique(versions.flatMap((each) => each.namesChangedBy(revision))).sort();
      const shown = names.slice(0, MAX_SCHEMA_NAMES).join(', ');
      return names.length > MAX_SCHEMA_NAMES ? `${shown} and others` : shown || revision.label;
    });
  };
}

function movedEntry({ oldRoute, route }: ServedPair): GuideEntry {
  return { route: oldRoute, impact: 'breaking', message: `the route has moved to ${route}` };
}

function asRequired(entry: GuideEntry): GuideEntry {
  const reword = (text: string): string =>
    text.replace(
      / is new(?:, and no longer filled in for the client)?/,
      ' is new, and required in requests',
    );
  return {
    ...entry,
    impact: 'breaking',
    message: reword(entry.message),
    forClients: reword(entry.forClients ?? entry.message),
  };
}

function entryOf(
  { impact, home, text = '' }: Finding,
  place: Place,
  contracts: readonly VersionContract[],
): GuideEntry {
  const entry = { route: place.route ?? '', impact, message: place.message() };
  const [was, is] = contracts.map(({ schemas }) => home && schemas.get(home.name));
  // Otherwise the route has gone over to another schema.
  if (!home || !was || !is || isDeepStrictEqual(was, is)) return entry;
  const subject = home.path.length > 0 ? `the field ${showPath(home.path)}` : 'it';
  return { ...entry, schema: withoutFormSuffix(home.name), forClients: `${subject} ${text}` };
}
