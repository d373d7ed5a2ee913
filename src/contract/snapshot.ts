import { type Change, lockedNameOf } from '../changes/change';
import { describeVersion, type VersionDescription } from '../openapi/version-description';
import { schemaChangeOf } from '../schema-changes/schema-change';
import type { JsonSchema } from '../support/openapi-types';
import { cached, compareText } from '../support/values';
import { choosePlans } from '../table/choose';
import type { Plan, TableRoute } from '../table/model';
import type { ApiModel } from '../table/registry';
import type { RouteMatch } from '../table/route-finder';
import type { KnownVersion } from '../version/known-versions';
import type { RouteContract, VersionContract } from './contract';
import { type Format, FORMAT_VERSION } from './lock/format';
import { idOf, nameWithDefault } from './release-entries';
import {
  inFormat1,
  isoOf,
  mapContractSchemas,
  schemasOf,
  servingOf,
  wireOf,
} from './route-contract';
import { SharedSchemas } from './shared-schemas';

/** Reads the contracts of a running API, as far as a format of the lock file can hold them. */
export class Snapshot {
  /** The class names of the release entries that have an `id`. */
  readonly namesById = new Map<string, string>();
  readonly #model: ApiModel;
  readonly #format: Format;
  readonly #origins = new WeakMap<JsonSchema, string>();
  readonly #originOf = (schema: JsonSchema): string | undefined => this.#origins.get(schema);
  #previous: VersionContract | undefined;
  readonly #rivals = new Map<TableRoute, RouteMatch | null>();

  constructor(model: ApiModel, format: Format = FORMAT_VERSION) {
    this.#model = model;
    this.#format = format;
  }

  describe(version: KnownVersion): VersionDescription {
    return describeVersion(this.#model.table, version, this.#format === 1 ? 'old lock' : 'lock');
  }

  of(version: KnownVersion, described = this.describe(version)): VersionContract {
    const { table, routerMiddleware } = this.#model;
    const isFormat1 = this.#format === 1;
    const schemas = new SharedSchemas(described, this.#format, this.#origins);
    const ofAll = table.releaseRules.filter(
      ({ key, versions }) => key === 'all' && versions.includes(version),
    );
    const shared = new Set(ofAll.flatMap(({ changes }) => changes));

    // Without the schema's name, which may change. The schemas show which one it is.
    const ofSchemas = table.schemaChanges?.changesIn(version) ?? [];

    const operations = [...described.operations]
      .map(([plan, operation]) => ({ key: String(plan.path), plan, ...operation }))
      .sort((a, b) => compareText(a.key, b.key));
    const routes = operations.map(({ key, plan, operation, otherQuery }) => {
      const own = plan.changeSet.changes.filter(
        (each) => !shared.has(each) && !schemaChangeOf(each),
      );
      const contract: RouteContract = {
        ...servingOf(plan, routerMiddleware),
        ...wireOf(plan, operation),
        otherQuery,
        changes: this.#namesOf(own),
        hiddenBy: this.#hiddenBy(plan, version),
      };
      return [
        key,
        mapContractSchemas(isFormat1 ? inFormat1(contract) : contract, schemas.plain),
      ] as const;
    });
    const webhooks = [...(isFormat1 ? [] : described.webhooks)]
      .sort(([a], [b]) => compareText(a, b))
      .map(([name, { operation }]) => {
        const [payload = {}] = Object.values(schemasOf(operation.requestBody?.content ?? {}));
        return [name, schemas.plain(payload)] as const;
      });

    return (this.#previous = {
      version: version.text,
      sunset: isoOf(table.versions.policyOf(version)?.sunsetAt),
      reachedBy: this.#waysTo(version),
      changes: this.#namesOf([...shared, ...ofSchemas.map(({ change }) => change)]),
      routes: sharing(this.#previous?.routes, routes),
      webhooks: new Map(webhooks),
      schemas: sharing(this.#previous?.schemas, [...schemas.finish()]),
      originOf: this.#originOf,
    });
  }

  #namesOf(changes: readonly Change[]): string[] {
    return changes.map((change) => {
      const id = idOf(change);
      if (id !== undefined) this.namesById.set(id, change.name);
      return id ?? (this.#format === 1 ? lockedNameOf(change) : nameWithDefault(change));
    });
  }

  /** Asks dispatch where a request for this route would go. */
  #hiddenBy({ route }: Plan, version: KnownVersion): string[] {
    const { isMount, samples } = route.path;
    const method = isMount ? 'GET' : route.path.method;
    const match = cached(
      this.#rivals,
      route,
      () => this.#model.table.finder.findBehindPrefix(method, samples[0] ?? '') ?? null,
    );
    if (!match || match.routes[0] === route) return [];
    const earlier = choosePlans(match, version).filter((plan) => plan.route.order < route.order);
    return earlier.map(({ path }) => String(path));
  }

  #waysTo({ text, version }: KnownVersion): string[] {
    const { drivers, defaultVersion } = this.#model.table.settings;
    return [
      ...drivers.prefixes.map((prefix) => `path ${prefix.format(text)}`),
      ...drivers.places(text).map((place) => `${place.in} ${place.name}`),
      // 'latest' is meant to move on.
      ...(typeof defaultVersion === 'object' && defaultVersion.key === version.key
        ? ['default']
        : []),
    ].sort();
  }
}

/** Most of a version is as in the one before, and need not be kept twice. */
function sharing<T>(
  previous: ReadonlyMap<string, T> | undefined,
  entries: readonly (readonly [string, T])[],
): Map<string, T> {
  return new Map(
    entries.map(([key, item]) => {
      const twin = previous?.get(key);
      return [key, twin && JSON.stringify(twin) === JSON.stringify(item) ? twin : item];
    }),
  );
}
