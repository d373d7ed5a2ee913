import { mapSchemas } from '../operations/operation-schemas';
import { isQueryClosed } from '../operations/request';
import { type PlanOperation, planOperation, type Purpose } from '../operations/undo-change';
import { Components } from '../schemas/components';
import { SchemaGraph } from '../schemas/graph';
import { mapReferences } from '../schemas/subschemas';
import { SchemaView } from '../schemas/view';
import { isJsonType } from '../support/media-type';
import type { JsonSchema, OpenApiOperation } from '../support/openapi-types';
import { cached, isList, isRecord, mapValues, unique } from '../support/values';
import type { Plan } from '../table/model';
import type { RouteTable } from '../table/route-table';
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

export interface DescribedOperation extends PlanOperation {
  /** Whether validation refuses a query with a key that it does not declare. */
  readonly isQueryClosed: boolean;
}

const views = new WeakMap<RouteTable, SchemaView>();

export function describeVersion(
  table: RouteTable,
  version: KnownVersion,
  purpose: Purpose,
): VersionDescription {
  const view = cached(views, table, () => new SchemaView(new SchemaGraph()));
  const context = { ...table.settings, view };
  const plans = endpointsOf(table).flatMap((endpoint) => endpoint.plans[version.index] ?? []);
  const read = plans.map((plan) => ({
    plan,
    ...planOperation(plan, context, purpose),
    isQueryClosed: isQueryClosed(plan, { ...context, report: () => undefined }),
  }));
  const { written, ...shared } = write(view, read, purpose);
  return {
    operations: new Map(written.map(({ plan, ...described }) => [plan, described])),
    webhooks: new Map(),
    ...shared,
  };
}

/** Turns the graph's references into components. */
function write<T extends PlanOperation>(
  view: SchemaView,
  read: readonly T[],
  purpose: Purpose,
): Pick<VersionDescription, 'schemas' | 'copiedFrom'> & { written: T[] } {
  const prepared = read.map((each) => {
    const operation = withLinks(view, purpose === 'document' ? leftOpen(each) : each.operation);
    const roots: JsonSchema[] = [];
    mapReferences(operation, (root) => (roots[roots.length] = root));
    return { described: each, operation, roots };
  });
  const components = new Components(
    view,
    prepared.flatMap(({ roots }) => roots),
  );
  const written = prepared.map(({ described, operation, roots }) => ({
    ...described,
    operation: mapReferences(operation, components.write) as OpenApiOperation,
    gaps: unique([...described.gaps, ...roots.flatMap((root) => components.gapsOf(root))]),
  }));
  return { written, schemas: components.finish(), copiedFrom: components.copiedFrom };
}

/** A document says nothing of a body that a hook may have changed. */
function leftOpen({ operation, doubtful }: PlanOperation): OpenApiOperation {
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
