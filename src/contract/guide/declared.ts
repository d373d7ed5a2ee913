import { isDeepStrictEqual } from 'node:util';
import {
  type Change,
  type FieldsChange,
  type HeadChange,
  lockedNameOf,
} from '../../changes/change';
import { groupBy, unique } from '../../support/values';
import type { GuideEntry } from './entry';
import { storiesOf, type Story } from './field-stories';
import type { Served } from './served';

/** What the guide says of one declared change on one route. */
export interface Told {
  readonly entry: GuideEntry;
  /** Changes that cancel each other out have no row. */
  readonly isSilent?: boolean;
  readonly stories?: readonly Story[];
  readonly head?: HeadChange;
}

/** Undefined unless the change is one of `changesTo()`. */
type SchemaOf = (change: FieldsChange) => string | undefined;

/** A release entry keeps an old behaviour, so its end is a change for the client. */
export function tellChanges(route: string, was: Served, is: Served, schemaOf: SchemaOf): Told[] {
  const [ended, begun] = [onlyIn(was, is), onlyIn(is, was)];
  const ofFields = (changes: readonly Change[]): FieldsChange[] =>
    changes.filter((change) => change.kind === 'fields');
  const stories = storiesOf(ofFields(ended), ofFields(begun));
  // A change to both the request and the reply is told once.
  const all = [...ended, ...begun];
  const keyOf = ({ changes }: Story): string => changes.map((each) => all.indexOf(each)).join();
  const ofStories = [...groupBy(stories, keyOf).values()].map((sides): Told => {
    const [{ wording, changes }] = sides;
    const { impact, message } = wording ?? { impact: 'compatible', message: '' };
    const schema = changes[0] && schemaOf(changes[0]);
    const forClients = described(message, changes);
    const withSchema = schema === undefined ? forClients : `${schema}: ${forClients}`;
    return {
      entry: { route, impact, schema, forClients, message: withSchema },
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
    const { impact, message } = hasEnded ? change.edit.ended() : change.edit.begun();
    return [{ entry: { route, impact, message: described(message, [change]) }, head: change }];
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
