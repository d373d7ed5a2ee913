import { ConfigError, messageOf } from '../errors/config-error';
import type { VersionMiddleware } from '../changes/version-middleware';
import type { Report } from '../schemas/definition';
import { Draft } from '../schemas/draft';
import type { SchemaView } from '../schemas/view';
import { nameOf } from '../support/classes';
import type { OpenApiOperation } from '../support/openapi-types';
import { currentOperation, type OperationContext } from './current-operation';
import type { Place } from './operation-schemas';
import type { PlannedRoute } from './planned-route';
import { beforeFieldsChange } from './undo-fields-change';

export type Purpose = 'document' | 'lock';

export interface PlanOperation {
  /** As far as it is known. */
  readonly operation: OpenApiOperation;
  /** Where a hook without `openapi` may have made the schemas untrue. */
  readonly doubtful: ReadonlySet<Place>;
  readonly gaps: readonly string[];
}

const PLACES_OF_HOOKS = [
  ['request', 'body'],
  ['response', 'success'],
  ['error', 'failure'],
] as const;

/** A plan's operation as its clients see it: the current one, with each change undone. */
export function planOperation(
  plan: PlannedRoute,
  settings: Omit<OperationContext, 'report'>,
  purpose: Purpose,
): PlanOperation {
  const gaps = new Set<string>();
  const report: Report = (gap) => gaps.add(gap);
  const doubtful = new Set<Place>();
  const { view } = settings;

  let operation = currentOperation(plan, { ...settings, report });
  const context = { view, report, purpose, isPatch: plan.path.method === 'PATCH' };
  for (const change of plan.changeSet.changes.toReversed()) {
    if (change.kind === 'fields') operation = beforeFieldsChange(operation, change, context);
    if (change.kind === 'head') operation = change.edit.oldOperation(operation);
    if (change.kind !== 'hooks') continue;
    const { middleware } = change;
    if (middleware.openapi) operation = beforeHook(operation, middleware, plan, view);
    else {
      for (const [hook, place] of PLACES_OF_HOOKS) if (hook in middleware) doubtful.add(place);
      report(
        `${nameOf(middleware.constructor)} has no openapi hook, so what it may change is left open.`,
      );
    }
  }
  return { operation, doubtful, gaps: [...gaps] };
}

function beforeHook(
  operation: OpenApiOperation,
  middleware: VersionMiddleware,
  plan: PlannedRoute,
  view: SchemaView,
): OpenApiOperation {
  const draft = new Draft(view, () => false);
  const copy = draft.open(operation) as OpenApiOperation;
  try {
    middleware.openapi?.(copy);
    return draft.close(copy) as OpenApiOperation;
  } catch (cause) {
    throw new ConfigError(
      'release_entry_invalid',
      `The openapi hook of ${nameOf(middleware.constructor)} failed on ${String(plan.path)}: ${messageOf(cause)}. Make it work for each route that it applies to.`,
      { cause },
    );
  }
}
