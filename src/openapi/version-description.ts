import type { Change } from '../changes/change';
import { currentOperation } from '../operations/current-operation';
import { type FieldMatch, matchField } from '../operations/field-match';
import { mapSchemas, type Place } from '../operations/operation-schemas';
import { otherQueryOf } from '../operations/request';
import { type Purpose, Rewind } from '../operations/rewind';
import { webhookOperation } from '../operations/webhook';
import { Components } from '../schemas/components';
import { SchemaGraph } from '../schemas/graph';
import { mapReferences } from '../schemas/subschemas';
import { SchemaView } from '../schemas/view';
import { isJsonType } from '../support/media-type';
import type { JsonSchema, OpenApiOperation } from '../support/openapi-types';
import { cached, isList, isRecord, mapValues, unique } from '../support/values';
import type { Plan } from '../table/model';
import type { RouteTable, Webhook } from '../table/route-table';
import { endpointsOf } from '../table/rows';
import type { KnownVersion } from '../version/known-versions';

/** All schemas of one version, as plain JSON Schema. Parts are shared, so nothing may be changed. */
export interface VersionDescription {
  readonly operations: ReadonlyMap<Plan, DescribedOperation>;
  /** The payload of each is its `requestBody`. */
  readonly webhooks: ReadonlyMap<string, DescribedOperation>;
  /** What the `$ref`s point to, by the name after `COMPONENT_PREFIX`. */
  readonly schemas: Readonly<Record<string, JsonSchema>>;
  /** For a copy that a route's change has edited, the name of the original. */
  readonly copiedFrom: WeakMap<JsonSchema, string>;
}

export interface DescribedOperation {
  /** As far as it is known. */
  readonly operation: OpenApiOperation;
  /** Where a hook without `openapi` may have made the schemas untrue. */
  readonly doubtful: ReadonlySet<Place>;
  readonly gaps: readonly string[];
  /** For the lock: what the query's undeclared keys may hold, or `false` if there may be none. */
  readonly otherQuery: JsonSchema | boolean;
  /** Those that apply to it in this version, oldest first. */
  readonly changes: readonly Change[];
  /** For the lock: whether its schemas have the field of each of its own field changes. */
  readonly matches: ReadonlyMap<Change, FieldMatch>;
}

const METHODS_WITH_BODY = ['POST', 'PUT', 'PATCH'];

// The graph keeps the copies that a route's changes make, and an app may ask for a document often.
const describedPlans = new WeakMap<Plan, Map<string, DescribedOperation>>();
const views = new WeakMap<RouteTable, SchemaView>();

export function describeVersion(
  table: RouteTable,
  version: KnownVersion,
  purpose: Purpose,
): VersionDescription {
  const history = table.schemaChanges;
  const current = history?.view ?? cached(views, table, () => new SchemaView(new SchemaGraph()));

  const describeRoute = (plan: Plan): DescribedOperation => {
    const { path, changeSet } = plan;
    const gaps: string[] = [];
    const context = { ...table.settings, view: current, report: (gap: string) => gaps.push(gap) };
    const circumstances = { label: String(path), purpose, isPatch: path.method === 'PATCH' };
    const rewind = new Rewind(currentOperation(plan, context), current, circumstances);
    const matches = new Map<Change, FieldMatch>();
    const takesBody = path.methods.some((method) => METHODS_WITH_BODY.includes(method));
    for (const step of history?.sequenceOf(changeSet, version) ?? changeSet.changes.toReversed()) {
      if (purpose === 'lock' && 'kind' in step && step.kind === 'fields')
        matches.set(step, matchField(step, rewind, takesBody));
      rewind.undo(step);
    }
    const doubtful = new Set(rewind.doubtful.keys());
    return {
      operation: purpose === 'document' ? leftOpen(rewind.operation, doubtful) : rewind.operation,
      doubtful,
      otherQuery: purpose !== 'lock' || otherQueryOf(plan, context),
      gaps: [...gaps, ...rewind.gaps],
      changes: changeSet.changes,
      matches,
    };
  };
  const describeOnce = (plan: Plan): DescribedOperation => {
    const key = history ? `${purpose} ${version.text}` : purpose;
    return cached(
      cached(describedPlans, plan, () => new Map()),
      key,
      () => describeRoute(plan),
    );
  };
  const describeWebhook = ({ description, changeSets }: Webhook): DescribedOperation => {
    const gaps: string[] = [];
    const operation = webhookOperation(description, current, (gap) => gaps.push(gap));
    const changes = changeSets[version.index]?.changes ?? [];
    return {
      operation,
      doubtful: new Set(),
      otherQuery: true,
      gaps,
      changes,
      matches: new Map(),
    };
  };

  const plans = endpointsOf(table).flatMap((endpoint) => endpoint.plans[version.index] ?? []);
  const operations = new Map(plans.map((plan) => [plan, describeOnce(plan)]));
  const webhooks = new Map(
    [...table.webhooks].map(([name, each]) => [name, describeWebhook(each)]),
  );
  const view = (history?.changesIn(version) ?? []).reduceRight(
    (newer, change) => newer.before(change),
    current,
  );
  return { operations, webhooks, ...writeComponents(view, [operations, webhooks]) };
}

/** Turns the graph's references into components, in each operation of `maps`. */
function writeComponents(
  view: SchemaView,
  maps: readonly Map<unknown, DescribedOperation>[],
): Pick<VersionDescription, 'schemas' | 'copiedFrom'> {
  const all = maps.flatMap((map) =>
    [...map].map(([key, described]) => {
      const operation = withLinks(view, described.operation);
      const roots: JsonSchema[] = [];
      mapReferences([operation, described.otherQuery], (root) => (roots[roots.length] = root));
      return { map, key, described, operation, roots };
    }),
  );
  const components = new Components(
    view,
    all.flatMap(({ roots }) => roots),
  );
  for (const { map, key, described, operation, roots } of all) {
    map.set(key, {
      ...described,
      operation: mapReferences(operation, components.write) as OpenApiOperation,
      otherQuery: mapReferences(described.otherQuery, components.write) as JsonSchema | boolean,
      gaps: unique([...described.gaps, ...roots.flatMap((root) => components.gapsOf(root))]),
    });
  }
  return { schemas: components.finish(), copiedFrom: components.copiedFrom };
}

/** A document says nothing of a body that a hook may have changed. */
function leftOpen(operation: OpenApiOperation, doubtful: ReadonlySet<Place>): OpenApiOperation {
  return mapSchemas(operation, (schema, place, mediaType) =>
    doubtful.has(place) && (place === 'body' || isJsonType(mediaType)) ? {} : schema,
  );
}

/** Keeps the components that an `x-` field or a callback refers to in the document. */
function withLinks(view: SchemaView, value: unknown): unknown {
  if (isList(value)) return value.map((item) => withLinks(view, item));
  if (!isRecord(value) || 'toJSON' in value) return value;
  return mapValues(value, (item, key) =>
    key.startsWith('x-') || key === 'callbacks'
      ? mapReferences(item, (reference) => view.graph.linkByName(reference, 'output'))
      : withLinks(view, item),
  );
}
