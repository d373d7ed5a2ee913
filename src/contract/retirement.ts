import type { ReleaseRule } from '../releases/release-config';
import type { Action, Controller, Gateway } from '../routes/declaration';
import type { SchemaRule } from '../schema-changes/history';
import { type Class, lineage } from '../support/classes';
import { groupBy, unique } from '../support/values';
import { actionIn, versionsNamedBy } from '../table/fallback';
import { isPlan, type TableRoute } from '../table/model';
import type { RouteTable } from '../table/route-table';
import type { KnownVersion } from '../version/known-versions';
import { parseRule } from '../version/rule';
import type { Version } from '../version/version';

/** What becomes dead code once a version and all before it are gone, and what does not. */
export interface Retirement {
  readonly deadControllers: readonly (Controller & { gateway: Gateway })[];
  readonly deadActions: readonly Action[];
  readonly deadRoutes: readonly TableRoute[];
  readonly deadRules: readonly ReleaseRule[];
  readonly deadSchemaRules: readonly SchemaRule[];
  /** Mounted routers of the retired versions, which answer what the newer ones do not. */
  readonly fallbacks: readonly { route: TableRoute; version: Version }[];
  /** Actions of the retired versions that still serve. */
  readonly inherited: readonly {
    route: TableRoute;
    action: Action;
    versions: readonly Version[];
  }[];
  /** Controllers that serve nothing, but are the parents of some that do. */
  readonly extended: readonly { type: Class; heirs: readonly Class[] }[];
  /** Removed routes whose requests would otherwise go to a more general one. */
  readonly shields: readonly { route: TableRoute; general: TableRoute }[];
}

export function planRetirement(table: RouteTable, last: KnownVersion): Retirement {
  const isLater = (version: Version): boolean => version.compare(last.version) > 0;
  const later = allVersions(table).filter(isLater);
  const serving = table.routes.flatMap((route) => {
    const byAction = groupBy(later, (version) =>
      actionIn(route.declaration, version, table.settings.fallback),
    );
    return [...byAction].flatMap(([action, versions]) =>
      typeof action === 'object' ? { route, action, versions } : [],
    );
  });

  const liveRoutes = new Set(serving.map(({ route }) => route));
  const idleRoutes = table.routes.filter((route) => !liveRoutes.has(route));
  const shields = idleRoutes.flatMap((route) => {
    const general = shieldedBy(route, last, table);
    return general ? { route, general } : [];
  });
  // A route cannot be declared without an action.
  const needed = [
    ...serving.map(({ action }) => action),
    ...shields.flatMap(({ route }) => route.declaration.target.actions.slice(-1)),
  ];
  const isSpent = ({ rule, versions }: Pick<ReleaseRule, 'rule' | 'versions'>): boolean =>
    versions.length > 0 && !later.some(parseRule(rule));

  return {
    ...sortOutCode(table, needed, isLater),
    deadRoutes: idleRoutes.filter((route) => !shields.some((shield) => shield.route === route)),
    deadRules: table.releaseRules.filter(isSpent),
    deadSchemaRules: table.schemaChanges?.rules.filter(isSpent) ?? [],
    fallbacks: [...liveRoutes].flatMap((route) =>
      route.declaration.target.actions.flatMap(({ routerVersion: version }) =>
        version && !isLater(version) ? { route, version } : [],
      ),
    ),
    inherited: serving.filter(
      ({ action }) => action.controller && !isLater(action.controller.version),
    ),
    shields,
  };
}

/** The known versions, and the unreleased ones that routes name. */
function allVersions(table: RouteTable): Version[] {
  const named = table.routes.flatMap(({ declaration }) => versionsNamedBy(declaration));
  const all = [...table.versions.all.map(({ version }) => version), ...named];
  return [...groupBy(all, ({ key }) => key).values()].map(([version]) => version);
}

function sortOutCode(
  table: RouteTable,
  needed: readonly Action[],
  isLater: (version: Version) => boolean,
): Pick<Retirement, 'deadControllers' | 'deadActions' | 'extended'> {
  const gateways = unique(
    table.routes.flatMap(({ declaration }) => declaration.target.gateway ?? []),
  );
  const listed = gateways.flatMap((gateway) =>
    gateway.controllers.map((controller) => ({ ...controller, gateway })),
  );
  const neededByType = groupBy(needed, ({ controller }) => controller?.type);
  const used = new Set(
    listed
      .filter(({ type, version }) => isLater(version) || neededByType.has(type))
      .map(({ type }) => type),
  );
  const descents = [...used].flatMap((heir) =>
    lineage(heir)
      .slice(1)
      .map((parent) => ({ parent, heir })),
  );
  const heirs = groupBy(descents, ({ parent }) => parent);
  const unused = listed.filter(({ type }) => !used.has(type));

  // A parent's method may be reached through `super`, or by another of its subclasses.
  const isDead = ({ controller, name = '' }: Action): boolean =>
    controller !== undefined &&
    used.has(controller.type) &&
    !heirs.has(controller.type) &&
    Object.hasOwn(controller.type.prototype as object, name) &&
    !neededByType.get(controller.type)?.some((action) => action.name === name);

  return {
    deadControllers: unused.filter(({ type }) => !heirs.has(type)),
    deadActions: table.routes
      .flatMap(({ declaration }) => declaration.target.actions)
      .filter(isDead),
    extended: unique(unused.map(({ type }) => type)).flatMap((type) => {
      const found = heirs.get(type);
      return found ? { type, heirs: found.map(({ heir }) => heir) } : [];
    }),
  };
}

/** The route that would get this one's requests, if it were deleted. */
function shieldedBy(
  { path }: TableRoute,
  last: KnownVersion,
  table: RouteTable,
): TableRoute | undefined {
  return path.samples
    .flatMap(
      (sample) =>
        table.finder.findBehindPrefix(path.methods.length > 1 ? 'OPTIONS' : path.method, sample) ??
        [],
    )
    .flatMap((match) =>
      match.routes.filter(
        (other) => other.path.generalityFor(match.path) >= path.generalityFor(match.path),
      ),
    )
    .find(
      (other) => other.path.shape !== path.shape && other.cells.slice(last.index + 1).some(isPlan),
    );
}
