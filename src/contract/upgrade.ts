import type { Change, FieldsChange } from '../changes/change';
import type { GuideNames } from '../changes/wording';
import type { ApiModel } from '../table/registry';
import type { KnownVersion } from '../version/known-versions';
import { compareRoutes, pairRoutes } from './compare-routes';
import type { Difference, RouteDifference } from './contract';
import { Snapshot } from './snapshot';

/** What a client meets when it moves from one version to another. */
export function upgradeDifferences(
  model: ApiModel,
  from: KnownVersion,
  to: KnownVersion,
): RouteDifference[] {
  const snapshot = new Snapshot(model);
  const ofEntries = pairRoutes(snapshot.plansIn(from), snapshot.plansIn(to)).flatMap(
    ({ route, was, is }) => {
      if (!was || !is) return [];
      const [old, current] = [was.changeSet.changes, is.changeSet.changes];
      return [
        ...old.filter((change) => !current.includes(change)).map(ended),
        ...current.filter((change) => !old.includes(change)).map(begun),
      ].map((difference) => ({ route, ...difference }));
    },
  );
  return [
    ...ofEntries,
    ...compareRoutes(pairRoutes(snapshot.of(from).routes, snapshot.of(to).routes)),
  ];
}

/** A release entry keeps an old behaviour, so its end is a change for the client. */
function ended(change: Change): Difference {
  if (change.kind === 'fields') return change.edit.ended(namesOf(change));
  if (change.kind === 'head') return change.edit.ended();
  if (change.kind === 'middleware' || change.kind === 'binding')
    return { impact: 'internal', message: `${change.name} no longer applies` };
  return {
    impact: 'breaking',
    message: `${change.name} no longer applies${descriptionOf(change)}`,
  };
}

function begun(change: Change): Difference {
  if (change.kind === 'fields' && change.edit.begun) return change.edit.begun(namesOf(change));
  return {
    impact: ['hooks', 'fields', 'head'].includes(change.kind) ? 'breaking' : 'internal',
    message: `${change.name} now applies${descriptionOf(change)}`,
  };
}

function descriptionOf(change: Change): string {
  return change.kind === 'hooks' && change.middleware.description
    ? `: ${change.middleware.description}`
    : '';
}

function namesOf({ request, response }: FieldsChange): GuideNames {
  const field = (name: string): string =>
    [...((response ?? request)?.paths?.[0] ?? []), name].join('.');
  return { old: field, current: field };
}
