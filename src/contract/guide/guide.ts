import { isDeepStrictEqual } from 'node:util';
import { type Change, type FieldsChange, lockedNameOf } from '../../changes/change';
import {
  type DescribedOperation,
  describeVersion,
  type VersionDescription,
} from '../../openapi/version-description';
import { groupBy, unique } from '../../support/values';
import type { ApiModel } from '../../table/registry';
import type { KnownVersion } from '../../version/known-versions';
import {
  compareRoutes,
  compareWebhooks,
  pairRoutes,
  type RoutePair,
  webhookKey,
} from '../compare-routes';
import { showPath } from '../compare/causes';
import type { Difference, VersionContract } from '../contract';
import { type Finding, findingsOf, type Place } from '../findings';
import { Snapshot } from '../snapshot';
import { explains, type Told } from './explains';
import { storiesOf } from './field-stories';

/** One thing that a client meets on one route when it moves to another version. */
export interface GuideEntry extends Difference {
  readonly route: string;
  /** The schema that it concerns, if it holds wherever that schema appears. */
  readonly schema?: string | undefined;
  /** The same for the API's clients, where `message` names the app's code or one route's path. */
  readonly forClients?: string | undefined;
  /** Whether `message` names a class of the app. */
  readonly namesCode?: boolean;
}

export interface Guide {
  readonly entries: readonly GuideEntry[];
  /** The routes that both versions have. */
  readonly sharedRoutes: readonly string[];
}

/** A route or a webhook in one version. */
interface Served {
  readonly name: string | undefined;
  readonly changes: readonly Change[];
  /** Those that match nothing in its schemas. */
  readonly idle: readonly Change[];
}

/** What a client meets when it moves from one version to another. */
export function guideOf(model: ApiModel, from: KnownVersion, to: KnownVersion): Guide {
  const snapshot = new Snapshot(model);
  const sideOf = (version: KnownVersion): Side => {
    const described = describeVersion(model.table, version, 'lock');
    // A route's edited copy of a schema is told under the route.
    const contract = { ...snapshot.of(version, described), originOf: undefined };
    return { served: servedIn(described), contract };
  };
  const [before, after] = [sideOf(from), sideOf(to)];

  const pairs = withRenamedPaths(pairRoutes(before.served, after.served));
  const told = pairs.flatMap(({ route, was, is }) => (was && is ? tell(route, was, is) : []));
  const routes = pairs.map((pair) => ({
    ...pair,
    was: before.contract.routes.get(pair.oldRoute),
    is: after.contract.routes.get(pair.route),
  }));
  const items = [
    ...compareRoutes(routes.filter(({ was, is }) => was ?? is)),
    ...compareWebhooks(before.contract, after.contract),
  ];

  const toldOn = groupBy(told, ({ entry }) => entry.route);
  const required = new Set<string>();
  const found = findingsOf(items, before.contract, after.contract).flatMap((finding) =>
    finding.places.flatMap((place) => {
      const cause = toldOn.get(place.route ?? '')?.find((each) => explains(each, finding, place));
      if (!cause) return entryOf(finding, place, before.contract, after.contract);
      if (finding.text === 'is new and required') required.add(cause.entry.message);
      return [];
    }),
  );
  const ofChanges = told.flatMap(({ entry, isSilent }): GuideEntry[] => {
    if (isSilent) return [];
    const isDemanded = entry.impact === 'compatible' && required.has(entry.message);
    return [isDemanded ? asRequired(entry) : entry];
  });
  const ofPaths = pairs
    .filter((pair) => pair.isRenamed)
    .map(({ oldRoute, route }): GuideEntry => ({
      route: oldRoute,
      impact: 'breaking',
      message: `the route has moved to ${route}`,
    }));
  return {
    entries: [...ofPaths, ...ofChanges, ...found],
    sharedRoutes: routes.filter(({ was, is }) => was && is).map(({ route }) => route),
  };
}

interface Side {
  readonly served: ReadonlyMap<string, Served>;
  readonly contract: VersionContract;
}

function servedIn({ operations, webhooks }: VersionDescription): Map<string, Served> {
  const served = ({ changes, matches }: DescribedOperation, name?: string): Served => ({
    name,
    changes,
    idle: [...matches]
      .filter(([, each]) => !each.isFound && !each.isUnsure)
      .map(([change]) => change),
  });
  return new Map([
    ...[...operations].map(
      ([{ path, route }, each]) => [String(path), served(each, route.declaration.name)] as const,
    ),
    ...[...webhooks].map(([name, each]) => [webhookKey(name), served(each)] as const),
  ]);
}

/** A route that is gone and one that is new are one route if they have one name and method. */
function withRenamedPaths(
  pairs: readonly RoutePair<Served>[],
): (RoutePair<Served> & { isRenamed?: true })[] {
  const keyOf = ({ route, was, is }: RoutePair<Served>): string | undefined => {
    const name = was && is ? undefined : (was ?? is)?.name;
    return name === undefined ? undefined : route.replace(/ .*/s, ` `) + name;
  };
  const namesakes = groupBy(pairs, keyOf);
  return pairs.flatMap((pair) => {
    const key = keyOf(pair);
    const [gone, added, ...others] = (key === undefined ? undefined : namesakes.get(key)) ?? [];
    if (!gone?.was || !added?.is || others.length > 0) return pair;
    return pair === gone
      ? { ...added, oldRoute: gone.oldRoute, was: gone.was, isRenamed: true }
      : [];
  });
}

/** A release entry keeps an old behaviour, so its end is a change for the client. */
function tell(route: string, was: Served, is: Served): Told[] {
  const [ended, begun] = [onlyIn(was, is), onlyIn(is, was)];
  const ofFields = (changes: readonly Change[]): FieldsChange[] =>
    changes.filter((change) => change.kind === 'fields');
  const stories = storiesOf(ofFields(ended), ofFields(begun));
  // A change to both the request and the reply is told once.
  const keyOf = ({ changes }: (typeof stories)[number]): string =>
    changes.map((change) => [...ended, ...begun].indexOf(change)).join();
  const ofStories = [...groupBy(stories, keyOf).values()].map((sides): Told => {
    const [{ wording, changes }] = sides;
    const { impact, message } = wording ?? { impact: 'compatible', message: '' };
    const schema = changes[0]?.schemaName;
    const text = described(message, changes);
    const entry = { route, impact, schema, forClients: text };
    return {
      entry: { ...entry, message: schema === undefined ? text : `${schema}: ${text}` },
      isSilent: !wording,
      stories: sides,
    };
  });
  return [
    ...ofStories,
    ...ended.flatMap((change) => tellOther(route, change, true)),
    ...begun.flatMap((change) => tellOther(route, change, false)),
  ];
}

/** A ready-made change that is written again for the other version is the same change. */
function onlyIn({ changes, idle }: Served, other: Served): Change[] {
  const identityOf = (change: Change): unknown =>
    change.kind === 'fields' || change.kind === 'head'
      ? [
          lockedNameOf(change),
          change.kind === 'fields' && [change.schemaName, change.edit.settings],
        ]
      : undefined;
  const others = new Set(other.changes);
  const own = changes.filter((change) => !others.delete(change));
  return own.filter((change) => {
    const identity = identityOf(change);
    const twin =
      identity && [...others].find((each) => isDeepStrictEqual(identityOf(each), identity));
    return twin ? !others.delete(twin as Change) : !idle.includes(change);
  });
}

function tellOther(route: string, change: Change, hasEnded: boolean): Told[] {
  if (change.kind === 'fields') return [];
  if (change.kind === 'head') {
    const { impact, message } = change.edit.ended();
    const text = hasEnded ? message : `${change.name} now applies`;
    return [{ entry: { route, impact, message: described(text, [change]) }, head: change }];
  }
  const message = `${change.name} ${hasEnded ? 'no longer' : 'now'} applies`;
  const showsOutside = change.kind === 'hooks' || (change.kind === 'statement' && hasEnded);
  if (!showsOutside) return [{ entry: { route, impact: 'internal', message } }];
  const description = change.kind === 'hooks' ? change.middleware.description : undefined;
  const entry = {
    route,
    impact: 'breaking',
    message: described(message, [{ description }]),
    forClients: description ?? 'the behaviour has changed',
    namesCode: true,
  } as const;
  return [{ entry }];
}

function described(
  message: string,
  changes: readonly { description?: string | undefined }[],
): string {
  const descriptions = unique(changes.flatMap(({ description }) => description ?? []));
  return descriptions.length > 0 ? `${message}: ${descriptions.join(' ')}` : message;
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
  old: VersionContract,
  current: VersionContract,
): GuideEntry {
  const entry = { route: place.route ?? '', impact, message: place.message() };
  const [was, is] = [old, current].map(({ schemas }) => home && schemas.get(home.name));
  // Otherwise the route has gone over to another schema.
  if (!home || !was || !is || isDeepStrictEqual(was, is)) return entry;
  const subject = home.path.length > 0 ? `the field ${showPath(home.path)}` : 'it';
  return { ...entry, schema: home.name.replace(/_2$/, ''), forClients: `${subject} ${text}` };
}
