import { describeVersion, type VersionDescription } from '../openapi/version-description';
import { REPLY_GAP } from '../operations/current-operation';
import { lockedNameOf } from '../changes/change';
import type { JsonSchema } from '../support/openapi-types';
import { cached, unique } from '../support/values';
import { choosePlans } from '../table/choose';
import type { Plan, TableRoute } from '../table/model';
import type { ApiModel } from '../table/registry';
import type { RouteMatch } from '../table/route-finder';
import { type Endpoint, endpointsOf } from '../table/rows';
import type { KnownVersion } from '../version/known-versions';
import type { VersionContract } from './contract';
import { isoOf, type PlanContract, planContract } from './route-contract';
import { standalone } from './standalone-schema';

/** Reads the contracts of a running API. Versions that share a plan share the work. */
export class Snapshot {
  readonly #model: ApiModel;
  readonly #endpoints: readonly Endpoint[];
  readonly #contracts = new Map<Plan, PlanContract>();
  readonly #schemas = new WeakMap<JsonSchema, JsonSchema>();
  readonly #rivals = new Map<TableRoute, RouteMatch | null>();
  readonly #gaps = new Set<string>();

  constructor(model: ApiModel) {
    this.#model = model;
    this.#endpoints = endpointsOf(model.table);
  }

  /** What the contracts read so far cannot hold, although the app has declared it. */
  get blindSpots(): string[] {
    return [...this.#gaps].filter((gap) => gap !== REPLY_GAP);
  }

  /** The plans of a version, under the keys of its contract. */
  plansIn({ index }: KnownVersion): Map<string, Plan> {
    const plans = this.#endpoints.flatMap((endpoint) => endpoint.plans[index] ?? []);
    return new Map(plans.map((plan) => [String(plan.path), plan]));
  }

  of(version: KnownVersion): VersionContract {
    const { table } = this.#model;
    const clauses = table.clauses.filter(
      ({ key, versions }) => key === 'all' && versions.includes(version),
    );
    const shared = unique(clauses.flatMap(({ changes }) => changes));
    const described = describeVersion(table, version, 'lock');
    const routes = [...this.plansIn(version)].map(([key, plan]) => {
      const contract = cached(this.#contracts, plan, () => this.#contractOf(plan, described));
      const changes = plan.changeSet.changes
        .filter((change) => !shared.includes(change))
        .map(lockedNameOf);
      return [key, { ...contract, changes, hiddenBy: this.#hiddenBy(plan, version) }] as const;
    });
    return {
      version: version.text,
      sunset: isoOf(table.versions.policyOf(version)?.sunsetAt),
      reachedBy: this.#waysTo(version),
      changes: shared.map(lockedNameOf),
      routes: new Map(routes),
    };
  }

  #contractOf(plan: Plan, { operations, schemas }: VersionDescription): PlanContract {
    const { routerMiddleware } = this.#model;
    const { operation, gaps } = operations.get(plan) ?? { operation: { responses: {} }, gaps: [] };
    for (const gap of gaps) this.#gaps.add(gap);
    return planContract(plan, operation, routerMiddleware, (schema = {}) =>
      cached(this.#schemas, schema, () => standalone(schema, schemas)),
    );
  }

  /** Asks dispatch where a request for this route would go. */
  #hiddenBy({ route }: Plan, version: KnownVersion): string[] {
    const { method, samples } = route.path;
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
