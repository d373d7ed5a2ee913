import { ConfigError, messageOf } from '../errors/config-error';
import { type FieldChange, isFieldChange } from '../changes/field-change';
import type { VersionMiddleware } from '../changes/version-middleware';
import { nameOf } from '../support/classes';
import { isJsonType } from '../support/media-type';
import type { OpenApiOperation } from '../support/openapi-types';
import type { Plan } from '../table/model';
import type { Settings } from '../table/settings';
import { acceptsUndefined } from '../validation/schema';
import { currentOperation } from './current-operation';
import { mapSchemas, type Place } from './operation-schemas';
import type { SchemaCatalog } from './schemas/catalog';
import {
  editObjectsAt,
  type ObjectEdit,
  withField,
  withFieldRenamed,
  withoutField,
} from './schemas/field-edits';
import type { Report } from './schemas/json-schema';

export interface PlanOperation {
  /** As far as it is known. */
  readonly operation: OpenApiOperation;
  /** Where a hook without `openapi` may have made the schemas untrue. */
  readonly doubtful: ReadonlySet<Place>;
  readonly gaps: readonly string[];
}

interface Context {
  readonly catalog: SchemaCatalog;
  readonly report: Report;
  readonly purpose: 'document' | 'lock';
}

const PLACES_OF_HOOKS = [
  ['request', 'body'],
  ['response', 'success'],
  ['error', 'failure'],
] as const;

/** A plan's operation as its clients see it: the current one, taken back through each change. */
export function planOperation(
  plan: Plan,
  settings: Settings,
  catalog: SchemaCatalog,
  purpose: Context['purpose'],
): PlanOperation {
  const gaps = new Set<string>();
  const report: Report = (gap) => gaps.add(gap);
  const doubtful = new Set<Place>();

  let operation = currentOperation(plan, settings, catalog, report);
  for (const middleware of plan.changeSet.outbound) {
    if (isFieldChange(middleware))
      operation = beforeFieldChange(operation, middleware, { catalog, report, purpose });
    else if (middleware.openapi) operation = beforeHook(operation, middleware, plan, catalog);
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
      ? editObjectsAt(schema, path, undoing(change, isReply, context), context.catalog.definitions)
      : schema;
  });
}

function undoing(
  { edit, name }: FieldChange,
  isReply: boolean,
  { catalog, report, purpose }: Context,
): ObjectEdit {
  if (edit.kind === 'renamed') return withFieldRenamed(edit.current, edit.old);
  if (edit.kind === 'added') {
    return (object) => {
      const without = withoutField(edit.name)(object);
      if (isReply || edit.default !== undefined || !object.required?.includes(edit.name))
        return without;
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
    catalog.describe(edit.schema, 'output', report),
    isReply && !acceptsUndefined(edit.schema),
  );
}

function beforeHook(
  operation: OpenApiOperation,
  middleware: VersionMiddleware,
  plan: Plan,
  catalog: SchemaCatalog,
): OpenApiOperation {
  // The hook gets a copy of its own without references, which it can edit in place.
  const copy = JSON.parse(
    JSON.stringify(mapSchemas(operation, (schema) => catalog.definitions.inline(schema))),
  ) as OpenApiOperation;
  try {
    middleware.openapi?.(copy);
    return copy;
  } catch (cause) {
    throw new ConfigError(
      'release_entry_invalid',
      `The openapi hook of ${nameOf(middleware.constructor)} failed on ${String(plan.path)}: ${messageOf(cause)}. Make it work for each route that it applies to.`,
      { cause },
    );
  }
}
