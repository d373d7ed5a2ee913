import { descriptionOf } from '../openapi/current-operation';
import { placeOfStatus } from '../openapi/operation-schemas';
import { planOperation } from '../openapi/plan-operation';
import { SchemaCatalog } from '../openapi/schemas/catalog';
import type { Change } from '../releases/release';
import { ANONYMOUS } from '../support/classes';
import type { JsonSchema } from '../support/openapi-types';
import { cached, mapValues, unique } from '../support/values';
import type { Plan } from '../table/model';
import type { ApiModel } from '../table/registry';
import { type Endpoint, endpointsOf, middlewareNamesOf } from '../table/rows';
import type { KnownVersion } from '../version/known-versions';
import type { RouteContract, VersionContract } from './contract';
import { standalone } from './standalone-schema';

/** Reads the contracts of a running API. Versions that share a plan share one contract. */
export class Snapshot {
  readonly #model: ApiModel;
  readonly #endpoints: readonly Endpoint[];
  readonly #catalog = new SchemaCatalog();
  readonly #contracts = new Map<Plan, RouteContract>();
  readonly #schemas = new WeakMap<JsonSchema, JsonSchema>();

  constructor(model: ApiModel) {
    this.#model = model;
    this.#endpoints = endpointsOf(model.table);
  }

  /** The plans of a version, under the keys of its contract. */
  plansIn({ index }: KnownVersion): Map<string, Plan> {
    const plans = this.#endpoints.flatMap((endpoint) => endpoint.plans[index] ?? []);
    return new Map(plans.map((plan) => [String(plan.path), plan]));
  }

  of(version: KnownVersion): VersionContract {
    const { table } = this.#model;
    const sunsetAt = table.versions.policyOf(version)?.sunsetAt ?? Infinity;
    const clauses = table.clauses.filter(
      ({ key, versions }) => key === 'all' && versions.includes(version),
    );
    const shared = unique(clauses.flatMap(({ changes }) => changes));
    const routes = [...this.plansIn(version)].map(([key, plan]) => {
      const contract = cached(this.#contracts, plan, () => this.#contractOf(plan));
      const own = plan.release.changes.filter((change) => !shared.includes(change));
      return [key, { ...contract, changes: own.map(lockedName) }] as const;
    });
    return {
      version: version.text,
      sunset: sunsetAt < Infinity ? new Date(sunsetAt).toISOString() : undefined,
      changes: shared.map(lockedName),
      routes: new Map(routes),
    };
  }

  #contractOf(plan: Plan): RouteContract {
    const { table, routerMiddleware } = this.#model;
    const {
      parameters = [],
      requestBody,
      responses,
    } = planOperation(plan, table.settings, this.#catalog).operation;
    const ofRouter = routerMiddleware.filter(
      ({ block, covers }) => block <= plan.route.block && covers(plan.path.text),
    );
    // The 422 that we add follows from the request's schemas, and is no promise of the app's.
    const isPromised = (status: string): boolean =>
      placeOfStatus(status) === 'success' || status in (descriptionOf(plan).responses ?? {});

    return {
      from: plan.action.controller?.version.text ?? null,
      middleware: [...ofRouter.map(({ name }) => name), ...middlewareNamesOf(plan)].filter(
        (name) => name !== ANONYMOUS,
      ),
      changes: [],
      authorized: plan.signature?.authorized.map((roles) => roles.toSorted()) ?? [],
      parameters: Object.fromEntries(
        parameters.map(({ in: place, name, required = false, schema }) => [
          `${place} ${name}`,
          { required, schema: this.#standalone(schema) },
        ]),
      ),
      body: requestBody
        ? {
            required: requestBody.required ?? false,
            content: mapValues(requestBody.content, ({ schema }) => this.#standalone(schema)),
          }
        : null,
      responses: Object.fromEntries(
        Object.entries(responses)
          .filter(([status]) => isPromised(status))
          .flatMap(([status, { content = {} }]) =>
            Object.entries(content).map(([type, { schema }]) => [
              `${status} ${type}`,
              this.#standalone(schema),
            ]),
          ),
      ),
    };
  }

  #standalone(schema: JsonSchema = {}): JsonSchema {
    return cached(this.#schemas, schema, () => standalone(schema, this.#catalog.definitions));
  }
}

/** A binding's name holds its classes, which may be renamed. Its effect shows in the schemas. */
function lockedName(change: Change): string {
  return change.kind === 'binding' ? 'Bind' : change.name;
}
