import { ConfigError, messageOf } from '../errors/config-error';
import { type FieldChange, isFieldChange } from '../changes/field-change';
import type { VersionMiddleware } from '../changes/version-middleware';
import type { Report } from '../schemas/definition';
import { Draft } from '../schemas/draft';
import { editObjects } from '../schemas/edit-objects';
import { type ObjectEdit, withField, withFieldRenamed, withoutField } from '../schemas/field-edits';
import type { SchemaView } from '../schemas/view';
import { nameOf } from '../support/classes';
import { isJsonType } from '../support/media-type';
import type { OpenApiOperation } from '../support/openapi-types';
import { acceptsUndefined } from '../validation/schema';
import { currentOperation, type OperationContext } from './current-operation';
import { mapSchemas, type Place } from './operation-schemas';
import type { PlannedRoute } from './planned-route';

export type Purpose = 'document' | 'lock';

export interface PlanOperation {
  /** As far as it is known. */
  readonly operation: OpenApiOperation;
  /** Where a hook without `openapi` may have made the schemas untrue. */
  readonly doubtful: ReadonlySet<Place>;
  readonly gaps: readonly string[];
}

interface Context {
  readonly view: SchemaView;
  readonly report: Report;
  readonly purpose: Purpose;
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
  for (const middleware of plan.changeSet.outbound) {
    if (isFieldChange(middleware))
      operation = beforeFieldChange(operation, middleware, { view, report, purpose });
    else if (middleware.openapi) operation = beforeHook(operation, middleware, plan, view);
    else {
      for (const [hook, place] of PLACES_OF_HOOKS) if (hook in middleware) doubtful.add(place);
      report(
        `${nameOf(middleware.constructor)} has no openapi hook, so what it may change is left open.`,
      );
    }
  }
  return { operation, doubtful, gaps: [...gaps] };
}

function beforeFieldChange(
  operation: OpenApiOperation,
  change: FieldChange,
  context: Context,
): OpenApiOperation {
  return mapSchemas(operation, (schema, place, mediaType) => {
    const isReply = place === 'success' && isJsonType(mediaType);
    const path = isReply ? change.responsePath : place === 'body' && change.requestPath;
    return path
      ? editObjects(context.view, schema, undoing(change, isReply, context), { path })
      : schema;
  });
}

function undoing(
  { edit, name }: FieldChange,
  isReply: boolean,
  { view, report, purpose }: Context,
): ObjectEdit {
  if (edit.kind === 'renamed') return withFieldRenamed(edit.current, edit.old);
  if (edit.kind === 'added') {
    return (object) => {
      const isRequired = object.required?.includes(edit.name) === true;
      if (!isRequired && !Object.hasOwn(object.properties ?? {}, edit.name)) return object;
      const without = withoutField(edit.name)(object);
      if (isReply || edit.default !== undefined || !isRequired) return without;
      report(`${name} has no default, although the field is required.`);
      // No old request can pass now, which the check must see as a break.
      return purpose === 'lock' ? { ...without, required: object.required } : without;
    };
  }
  if (edit.schema === undefined) {
    report(`${name} has no schema.`);
    return withField(edit.name, {}, false);
  }
  return withField(
    edit.name,
    view.graph.describe(edit.schema, 'output', report),
    isReply && !acceptsUndefined(edit.schema),
  );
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
