import { copyData } from '../support/json-copy';
import { andThen, isThenable, type MaybePromise } from '../support/promises';
import { isRecord } from '../support/values';
import type { Issue } from '../validation/schema';
import type { Shape } from '../schemas/shape';
import type { FieldsChange } from './change';
import { type FieldPath, type Fields, pathsOfObjects } from './fields';
import { type ChangeContext, editEach, type UpContext } from './object-edit';
import { oldIssues } from './old-names';
import { newPath } from './path-history';
import type { EditStep } from './repeats';

/** The request, or the value of `migrate()`, that is brought up to date. */
export interface Upgrade {
  readonly client: ChangeContext;
  readonly isPatch: boolean;
  /** Of the value when all changes are done. */
  readonly shape: Shape | undefined;
  /** All changes to this value, oldest first. */
  readonly changes: readonly FieldsChange[];
}

export interface Upgraded {
  readonly value: unknown;
  /** In the client's own names. */
  readonly issues: readonly Issue[];
}

/** Takes a value through one step, mostly in place. The result is a promise only if the step is async. */
export function upgrade(
  value: unknown,
  { change, locator, find }: EditStep,
  { client, isPatch, shape, changes }: Upgrade,
): MaybePromise<Upgraded> {
  const issues: Issue[] = [];
  let paths: Map<unknown, FieldPath> | undefined;
  const pathOf = (object: Fields, field: FieldPath): FieldPath => [
    ...((paths ??= pathsOfObjects(value)).get(object) ?? []),
    ...field,
  ];

  const context: UpContext = {
    client,
    isPatch,
    requires(object, field) {
      const known = locator.requires?.(field, object);
      if (known !== undefined || !shape) return known ?? false;
      const path = newPath(
        pathOf(object, field),
        changes.slice(changes.indexOf(change) + 1),
        value,
      );
      return (path && shape.fieldsAt(path.slice(0, -1))?.get(path.at(-1) ?? '')) ?? false;
    },
    refuse(object, field, cause) {
      // The app has chosen its own answer, as for a look-up that has failed.
      if (
        isRecord(cause) &&
        typeof (cause.status ?? cause.statusCode ?? cause.httpCode) === 'number'
      )
        throw cause as unknown;
      const issue = { path: pathOf(object, field), message: 'has a value that cannot be read' };
      issues.push(...oldIssues(issue, changes.slice(0, changes.indexOf(change)), value));
    },
  };
  return andThen(editEach(find(value), change.edit.up, context), () => ({
    // What the app's code has put in may be its own, which newer changes must not edit.
    value: change.edit.appCode === 'edits' ? copyData(value) : value,
    issues,
  }));
}

/** For an `up` that runs the app's code on a value that no one has validated yet. */
export function refusingOnThrow(
  field: FieldPath,
  up: (object: Fields, context: UpContext) => unknown,
): (object: Fields, context: UpContext) => unknown {
  return function upOrRefuse(object, context) {
    const refuse = (cause: unknown): void => {
      context.refuse(object, field, cause);
    };
    try {
      const result = up(object, context);
      return isThenable(result) ? result.then(undefined, refuse) : undefined;
    } catch (cause) {
      refuse(cause);
      return undefined;
    }
  };
}
