import type { Action } from '../routes/declaration';
import { lineage, nameOf } from '../support/classes';
import { groupBy, unique } from '../support/values';
import { actionIn, versionsNamedBy } from '../table/fallback';
import { isPlan, type TableRoute } from '../table/model';
import type { RouteTable } from '../table/route-table';
import { type KnownVersion, textsOf } from '../version/known-versions';

/** Each list holds lines for a person to read. */
export interface Retirement {
  readonly gone: readonly string[];
  readonly delete: {
    controllers: string[];
    actions: string[];
    routes: string[];
    entries: string[];
  };
  readonly keep: { inherited: string[]; extended: string[]; routes: string[] };
}

/** What becomes dead code once `last` and all versions before it are gone, and what does not. */
export function planRetirement(table: RouteTable, last: KnownVersion): Retirement {
  const remaining = table.versions.all.slice(last.index + 1);
  const live = new Map(table.routes.map((route) => [route, liveActions(route, last, table)]));
  const liveOnes = [...live.values()].flatMap((actions) => [...actions.keys()]);
  const deadRoutes = table.routes.filter((route) => live.get(route)?.size === 0);

  const gateways = unique(
    table.routes.flatMap(({ declaration }) => declaration.target.gateway ?? []),
  );
  const listed = gateways.flatMap((gateway) =>
    gateway.controllers.map((controller) => ({ gateway, ...controller })),
  );
  const usedTypes = new Set([
    ...liveOnes.flatMap(({ controller }) => controller?.type ?? []),
    ...listed.filter(({ version }) => version.compare(last.version) > 0).map(({ type }) => type),
  ]);
  const heirs = groupBy(
    [...usedTypes].flatMap((heir) =>
      lineage(heir)
        .slice(1)
        .map((parent) => ({ parent, heir })),
    ),
    ({ parent }) => parent,
  );
  const unused = listed.filter(({ type }) => !usedTypes.has(type));

  const liveLabels = new Set(liveOnes.map(labelOf));
  const deadActions = table.routes
    .flatMap(({ declaration }) => declaration.target.actions)
    .filter(
      ({ controller }) =>
        controller && usedTypes.has(controller.type) && !heirs.has(controller.type),
    )
    .map(labelOf)
    .filter((label) => !liveLabels.has(label));
  const shields = deadRoutes.flatMap((route) => {
    const general = shieldedBy(route, remaining, table);
    return general
      ? [
          {
            route,
            line: `${String(route.path)}, which keeps its path from ${String(general.path)}`,
          },
        ]
      : [];
  });

  return {
    gone: textsOf(table.versions.all.slice(0, last.index + 1)),
    delete: {
      controllers: unused
        .filter(({ type }) => !heirs.has(type))
        .map(
          ({ type, gateway, version }) =>
            `${nameOf(type)} (version ${version.text} of ${gateway.name})`,
        ),
      actions: unique(deadActions),
      routes: deadRoutes
        .filter((route) => !shields.some((each) => each.route === route))
        .map(({ path }) => String(path)),
      entries: table.clauses
        .filter(({ versions }) => (versions.at(-1)?.index ?? Infinity) <= last.index)
        .map(
          ({ key, rule, changes }) =>
            `'${key}': '${rule}': ${changes.map(({ name }) => name).join(', ')}`,
        ),
    },
    keep: {
      inherited: [...live].flatMap(([route, actions]) =>
        [...actions]
          .filter(([{ controller }]) => controller && controller.version.compare(last.version) <= 0)
          .map(
            ([action, versions]) =>
              `${labelOf(action)} serves ${String(route.path)} in ${versions.join(', ')}`,
          ),
      ),
      extended: unique(unused.map(({ type }) => type)).flatMap((type) => {
        const names = heirs.get(type)?.map(({ heir }) => nameOf(heir));
        return names ? [`${nameOf(type)} is extended by ${names.join(', ')}`] : [];
      }),
      routes: shields.map(({ line }) => line),
    },
  };
}

/** A route's actions that serve after `last`, each with its versions. Unreleased ones count. */
function liveActions(
  { declaration }: TableRoute,
  last: KnownVersion,
  table: RouteTable,
): Map<Action, string[]> {
  const unreleased = versionsNamedBy(declaration).filter(
    (version) => !table.versions.find(version),
  );
  const later = [...table.versions.all.map(({ version }) => version), ...unreleased].filter(
    (version) => version.compare(last.version) > 0,
  );
  const actions = new Map<Action, string[]>();
  for (const version of later) {
    const action = actionIn(declaration, version, table.settings.fallback);
    if (typeof action === 'object')
      actions.set(action, unique([...(actions.get(action) ?? []), version.text]));
  }
  return actions;
}

/** The more general route that would get this one's requests, if it were deleted. */
function shieldedBy(
  { path }: TableRoute,
  remaining: readonly KnownVersion[],
  table: RouteTable,
): TableRoute | undefined {
  const sample = (table.settings.drivers.prefixes[0]?.format('1') ?? '') + path.text;
  return table.finder
    .find(path.method === 'ALL' ? 'OPTIONS' : path.method, sample)
    ?.routes.find(
      (other) =>
        other.path.generality > path.generality &&
        remaining.some(({ index }) => isPlan(other.cells[index])),
    );
}

function labelOf({ controller, name = '' }: Action): string {
  return controller ? `${nameOf(controller.type)}.${name}` : name;
}
