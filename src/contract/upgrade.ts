import { type FieldChange, isFieldChange } from '../changes/field-change';
import type { Change } from '../changes/change-set';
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
  if (change.kind === 'hooks' && isFieldChange(change.middleware))
    return fieldDifference(change.middleware);
  if (change.kind === 'middleware' || change.kind === 'binding')
    return { impact: 'internal', message: `${change.name} no longer applies` };
  return {
    impact: 'breaking',
    message: `${change.name} no longer applies${descriptionOf(change)}`,
  };
}

function begun(change: Change): Difference {
  return {
    impact: change.kind === 'hooks' ? 'breaking' : 'internal',
    message: `${change.name} now applies${descriptionOf(change)}`,
  };
}

function descriptionOf(change: Change): string {
  return change.kind === 'hooks' && change.middleware.description
    ? `: ${change.middleware.description}`
    : '';
}

function fieldDifference({ edit, requestPath, responsePath }: FieldChange): Difference {
  const field = (name: string): string => [...(responsePath ?? requestPath ?? []), name].join('.');
  if (edit.kind === 'added') {
    if (edit.default === undefined || !requestPath)
      return { impact: 'compatible', message: `the field ${field(edit.name)} is new` };
    return {
      impact: 'compatible',
      message: `the field ${field(edit.name)} is new, and no longer filled in for the client`,
    };
  }
  if (edit.kind === 'removed')
    return { impact: 'breaking', message: `the field ${field(edit.name)} is gone` };
  return {
    impact: 'breaking',
    message: `the field ${field(edit.old)} is now called ${edit.current}`,
  };
}
