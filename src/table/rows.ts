import { versionOf } from '../routes/declaration';
import { nameOf } from '../support/classes';
import type { KnownVersion } from '../version/known-versions';
import { isPlan, type Plan, type TableRoute } from './model';
import type { RouteTable } from './route-table';

/** One method and path, in every known version. */
export interface RouteRow {
  /** The method in capitals, such as `GET`. For a mounted router it is `MOUNT`. */
  method: string;
  /** The declared path, such as `/users/:id`. */
  path: string;
  /** The route's name, if it has one. */
  name: string | null;
  /** What serves the route, by version. `null` where the version does not have the route. */
  versions: Record<string, RouteCell | null>;
}

/** What serves one route in one version. */
export interface RouteCell {
  /** The name of the controller class. `null` for a plain handler. */
  controller: string | null;
  /** The name of the action, if it has one. */
  action: string | null;
  /** The version of the controller or mounted router that serves. `null` for a plain handler. */
  from: string | null;
  /** The names of the middleware from `route.use()`, the route and its decorators, in order. */
  middleware: string[];
  /** The names of the changes that apply in this version. */
  changes: string[];
}

/** The routes with one method and path. In each version, the first that exists there serves. */
export interface Endpoint {
  readonly first: TableRoute;
  readonly name: string | undefined;
  /** By version. */
  readonly plans: readonly (Plan | undefined)[];
}

export function endpointsOf(table: RouteTable): Endpoint[] {
  return table.routes.flatMap((first) => {
    const twins = table.twinsOf(first);
    if (twins[0] !== first) return [];
    const planIn = ({ index }: KnownVersion): Plan | undefined =>
      twins.map((route) => route.cells[index]).find(isPlan);
    const name = twins.find(({ declaration }) => declaration.name !== undefined)?.declaration.name;
    return [{ first, name, plans: table.versions.all.map(planIn) }];
  });
}

export function rowsOf(table: RouteTable): RouteRow[] {
  return endpointsOf(table).map(({ first, name, plans }) => ({
    method: first.path.method,
    path: first.path.text,
    name: name ?? null,
    versions: Object.fromEntries(
      table.versions.all.map(({ text, index }) => {
        const plan = plans[index];
        return [text, plan ? cellOf(plan, table) : null];
      }),
    ),
  }));
}

function cellOf(plan: Plan, table: RouteTable): RouteCell {
  const { controller, name } = plan.action;
  const from = versionOf(plan.action);
  return {
    controller: controller ? nameOf(controller.type) : null,
    action: name ?? null,
    from: from ? (table.versions.find(from) ?? from).text : null,
    middleware: middlewareNamesOf(plan),
    changes: plan.changeSet.changes.map((change) => change.name),
  };
}

/** From `route.use`, the route itself and the action's decorators, in the order that they run. */
export function middlewareNamesOf({ route: { declaration }, signature }: Plan): string[] {
  const steps = [...declaration.scoped.map(({ step }) => step), ...declaration.middleware];
  return [...steps.map(nameOf), ...(signature?.middlewareNames ?? [])];
}
