import type { Instances } from '../support/instances';
import type { AgeOf, Change } from './change';
import type { ChangeSet } from './change-set';
import { lazyStepsOn } from './repeats';
import { replyEditsOf } from './reply-edits';
import { requestEditsOf } from './request-edits';

/** `changes` are oldest first. Equal ones of the same age apply once to an object. */
export function createChangeSet(
  changes: readonly Change[],
  instances: Instances,
  ageOf: AgeOf = (change) => changes.indexOf(change),
): ChangeSet {
  const statements = new Set<object>();
  const bindings = new Map<unknown, unknown>();
  // Newest first, so that the oldest binding of a token is the one that stays.
  for (const change of changes.toReversed()) {
    if (change.kind === 'statement') statements.add(change.statement);
    if (change.kind === 'binding') bindings.set(change.token, change.replacement);
  }
  const toFields = changes.filter((change) => change.kind === 'fields');
  const requestChanges = {
    body: toFields.filter(({ request, part }) => request && part === 'body'),
    query: toFields.filter(({ part }) => part === 'query'),
  };
  return {
    changes,
    ageOf,
    requestChanges,
    requestEdits: requestEditsOf(changes, lazyStepsOn('request', toFields, ageOf), requestChanges),
    replyEdits: replyEditsOf(changes, {
      response: lazyStepsOn('response', toFields, ageOf),
      error: lazyStepsOn('error', toFields, ageOf),
    }),
    statements,
    bindings,
    instances,
  };
}
