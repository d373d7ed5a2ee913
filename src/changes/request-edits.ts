import type { Request } from 'express';
import type { ValidationIssue } from '../errors/api-error';
import { andThen, type MaybePromise } from '../support/promises';
import { cached } from '../support/values';
import type { Change, FieldsChange } from './change';
import type { RequestChanges } from './change-set';
import { currentRun } from './current-run';
import type { ListedMiddleware, RequestEdit } from './edits';
import { isFields } from './fields';
import type { ObjectEdit } from './object-edit';
import { type EditStep, hasWorkOn, type StepOf } from './repeats';
import { upgrade } from './upgrade';

const METHODS_WITH_BODY = new Set(['POST', 'PUT', 'PATCH']);

/** What a running route does to a request, oldest change first. */
export function requestEditsOf(
  changes: readonly Change[],
  stepOf: StepOf,
  byPart: RequestChanges,
): (RequestEdit | ListedMiddleware)[] {
  const counts = new Map<string, number>();
  const keyOf = (change: FieldsChange): string => {
    const identity = identityOf(change);
    const count = (counts.get(identity) ?? 0) + 1;
    counts.set(identity, count);
    return count === 1 ? identity : `${identity} ${String(count)}`;
  };

  return changes.flatMap((change): RequestEdit | ListedMiddleware | [] => {
    if (change.kind === 'middleware') return { part: 'middleware', step: change.step };
    if (change.kind === 'hooks' && change.middleware.request) {
      const apply = (req: Request): MaybePromise<undefined> =>
        andThen(change.middleware.request?.(req), () => undefined);
      return { part: 'any', key: change, apply };
    }
    if (change.kind === 'head' && change.edit.request) {
      const apply = (req: Request): undefined => {
        change.edit.request?.(req.headers);
      };
      return { part: 'headers', key: change, apply };
    }
    if (change.kind !== 'fields' || !hasWorkOn('request', change)) return [];
    const apply: RequestEdit['apply'] = (req) => {
      const step = stepOf(change);
      return step && upgradeRequest(req, step, byPart[change.part]);
    };
    return { part: change.part, key: keyOf(change), apply };
  });
}

/** `changes` are all those to the same part. */
export function upgradeRequest(
  req: Request,
  step: EditStep,
  changes: readonly FieldsChange[],
): MaybePromise<readonly ValidationIssue[]> {
  const { part, edit } = step.change;
  const sent: unknown = req[part];
  const mayGetBody = edit.fillsIn === true && METHODS_WITH_BODY.has(req.method);
  if ((sent === undefined || sent === null) && !mayGetBody) return [];
  const upgraded = upgrade(sent ?? {}, step, {
    client: { version: req.apiVersion, req },
    isPatch: part === 'body' && req.method === 'PATCH',
    shape: currentRun.get(req)?.shapes[part],
    changes,
  });
  return andThen(upgraded, ({ value, issues }) => {
    if (value !== sent) {
      if (part === 'query') Object.assign(req.query, value);
      else if (isFields(sent) || !isFields(value) || Object.keys(value).length > 0)
        req.body = value;
    }
    return issues.map(({ path, message }) => ({ in: part, path: path.join('.'), message }));
  });
}

const serialNumbers = new WeakMap<ObjectEdit, string>();
let editCount = 0;

/** Two routes may each list an equal rename, which would drop the field if a request passed both. */
function identityOf({ edit, part, request }: FieldsChange): string {
  const paths = request?.paths;
  const serial = cached(serialNumbers, edit, () => String(++editCount));
  return paths ? JSON.stringify([edit.settings ? serial : edit.name, part, paths]) : serial;
}
