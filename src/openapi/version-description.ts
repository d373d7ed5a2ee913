import { isDeepStrictEqual } from 'node:util';
import type { Change } from '../changes/change';
import { currentOperation } from '../operations/current-operation';
import { type FieldMatch, matchField } from '../operations/field-match';
import { mapSchemas } from '../operations/operation-schemas';
import { otherQueryOf } from '../operations/request';
import { type Purpose, Rewind } from '../operations/rewind';
import { webhookOperation } from '../operations/webhook';
import { withInnerSamples } from '../schema-changes/examples';
import { withOldUnion } from '../schema-changes/old-unions';
import type { SchemaChange } from '../schema-changes/schema-change';
import { Components } from '../schemas/components';
import type { Definition } from '../schemas/definition';
import { SchemaGraph } from '../schemas/graph';
import { withJoinedObjectsOpened } from '../schemas/joined-objects';
import { mapReferences } from '../schemas/subschemas';
import { type Revision, SchemaView } from '../schemas/view';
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
  /** Those of its named schemas that a change of `changesTo()` edits, such as a class's subclasses. */
  readonly namesChangedBy: (revision: Revision) => string[];
}

export interface DescribedOperation {
  /** As far as it is known. */
  readonly operation: OpenApiOperation;
  readonly gaps: readonly string[];
  /** For the lock: what the query's undeclared keys may hold, or `false` if there may be none. */
  readonly otherQuery: JsonSchema | boolean;
  /** Those that apply to it in this version, oldest first. */
  readonly changes: readonly Change[];
  /** For the lock: whether its schemas have the field of each of its own field changes. */
  readonly matches: ReadonlyMap<Change, FieldMatch>;
}

/** An operation whose references still point into the graph. `roots` are the schemas that have one. */
interface Linked<Key> {
  readonly key: Key;
  readonly described: DescribedOperation;
  readonly operation: OpenApiOperation;
  readonly roots: readonly JsonSchema[];
}

// The graph keeps the copies that a route's changes make, and an app may ask for a document often.
const describedPlans = new WeakMap<Plan, Map<string, DescribedOperation>>();
const views = new WeakMap<RouteTable, Map<boolean, SchemaView>>();

export function describeVersion(
  table: RouteTable,
  version: KnownVersion,
  purpose: Purpose,
): VersionDescription {
  const history = table.schemaChanges;
  const key = history ? `${purpose} ${version.text}` : purpose;
  const describeOnce = (plan: Plan): DescribedOperation => {
    const { changeSet } = plan;
    return cached(
      cached(describedPlans, plan, () => new Map()),
      key,
      () => {
        const steps = history?.sequenceOf(changeSet, version) ?? changeSet.changes.toReversed();
        return describeRoute(table, plan, purpose, steps);
      },
    );
  };
  const operations = new Map(plansIn(table, version).map((plan) => [plan, describeOnce(plan)]));
  const webhooks = new Map(
    [...table.webhooks].map(([name, each]) => [
      name,
      describeWebhook(currentView(table, purpose), name, each, version),
    ]),
  );
  return withComponents(currentView(table, purpose), history?.changesIn(version) ?? [], purpose, {
    operations,
    webhooks,
  });
}

/** What the actions of a version take and give themselves, as if no change applied. */
export function describeActions(table: RouteTable, version: KnownVersion): VersionDescription {
  const operations = new Map(
    plansIn(table, version).map((plan) => [plan, describeRoute(table, plan, 'lock', [])]),
  );
  return withComponents(currentView(table, 'lock'), [], 'lock', {
    operations,
    webhooks: new Map(),
  });
}

function currentView(table: RouteTable, purpose: Purpose): SchemaView {
  if (table.schemaChanges) return table.schemaChanges.view;
  const ignoresIds = purpose === 'old lock';
  return cached(
    cached(views, table, () => new Map()),
    ignoresIds,
    () => new SchemaView(new SchemaGraph({ ignoresIds })),
  );
}

function plansIn(table: RouteTable, { index }: KnownVersion): Plan[] {
  return endpointsOf(table).flatMap(({ plans }) => plans[index] ?? []);
}

/** `steps` are the changes to undo, newest first. */
function describeRoute(
  table: RouteTable,
  plan: Plan,
  purpose: Purpose,
  steps: readonly (Change | Revision)[],
): DescribedOperation {
  const { path, changeSet } = plan;
  const view = currentView(table, purpose);
  const gaps: string[] = [];
  const context = { ...table.settings, view, report: (gap: string) => gaps.push(gap) };
  const circumstances = { label: String(path), purpose, isPatch: path.method === 'PATCH' };
  const rewind = new Rewind(currentOperation(plan, context), view, circumstances);
  const matches = new Map<Change, FieldMatch>();
  for (const step of steps) {
    if (purpose !== 'document' && 'kind' in step && step.kind === 'fields')
      matches.set(step, matchField(step, rewind, path));
    rewind.undo(step);
  }
  return {
    operation: purpose === 'document' ? withoutDoubtfulBodies(rewind) : rewind.operation,
    otherQuery: purpose === 'document' || otherQueryOf(plan, context),
    gaps: [...gaps, ...rewind.gaps],
    changes: changeSet.changes,
    matches,
  };
}

function describeWebhook(
  view: SchemaView,
  name: string,
  { description, changeSets }: Webhook,
  version: KnownVersion,
): DescribedOperation {
  const gaps: string[] = [];
  return {
    operation: webhookOperation(name, description, view, (gap) => gaps.push(gap)),
    otherQuery: true,
    gaps,
    changes: changeSets[version.index]?.changes ?? [],
    matches: new Map(),
  };
}

/** Turns the graph's references into components. `revisions` are oldest first. */
function withComponents(
  current: SchemaView,
  revisions: readonly SchemaChange[],
  purpose: Purpose,
  { operations, webhooks }: Pick<VersionDescription, 'operations' | 'webhooks'>,
): VersionDescription {
  const viewsBefore = new Map<Revision, SchemaView>();
  let view = current;
  for (const revision of revisions.toReversed())
    viewsBefore.set(revision, (view = view.before(revision)));

  const link = <Key>(map: ReadonlyMap<Key, DescribedOperation>): Linked<Key>[] =>
    [...map].map(([key, described]) => {
      const operation = withLinks(view, described.operation) as OpenApiOperation;
      return { key, described, operation, roots: rootsOf([operation, described.otherQuery]) };
    });
  const [ofRoutes, ofWebhooks] = [link(operations), link(webhooks)];
  const allRoots = [...ofRoutes, ...ofWebhooks].flatMap(({ roots }) => roots);
  const components = new Components(view, allRoots, (schema) => {
    // Format 1 had none of these corrections.
    if (purpose === 'old lock') return schema;
    const old = withOldUnion(view, withInnerSamples(schema, current, revisions));
    // The check reads closed objects under `allOf` as their authors mean them.
    return purpose === 'document' ? withJoinedObjectsOpened(view, old) : old;
  });
  const write = <Key>(linked: readonly Linked<Key>[]): Map<Key, DescribedOperation> =>
    new Map(
      linked.map(({ key, described, operation, roots }) => [
        key,
        {
          ...described,
          operation: mapReferences(
            mapSchemas(operation, components.correctOuter),
            components.write,
          ) as OpenApiOperation,
          otherQuery: mapReferences(described.otherQuery, components.write) as JsonSchema | boolean,
          gaps: unique([...described.gaps, ...roots.flatMap((root) => components.gapsOf(root))]),
        },
      ]),
    );

  let used: Definition[] | undefined;
  return {
    operations: write(ofRoutes),
    webhooks: write(ofWebhooks),
    schemas: components.finish(),
    copiedFrom: components.copiedFrom,
    namesChangedBy(revision) {
      const before = viewsBefore.get(revision) ?? view.before(revision);
      const isEdited = (each: Definition): boolean =>
        revision.concerns(each) &&
        !isDeepStrictEqual(before.bodyOf(each), before.newer.bodyOf(each));
      used ??= [...view.reach(allRoots).keys()];
      return used.filter(isEdited).flatMap(({ name, copyOf }) => name ?? copyOf ?? []);
    },
  };
}

function rootsOf(value: unknown): JsonSchema[] {
  const roots: JsonSchema[] = [];
  mapReferences(value, (root) => {
    roots.push(root);
    return root;
  });
  return roots;
}

/** A document says nothing of a body that a hook may have changed. */
function withoutDoubtfulBodies({ operation, doubtful }: Rewind): OpenApiOperation {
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
