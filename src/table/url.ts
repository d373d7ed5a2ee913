import { withQuery } from '../drivers/driver-set';
import { ConfigError, show } from '../errors/config-error';
import { fillPath } from '../paths/fill-path';
import { type KnownVersion, textsOf } from '../version/known-versions';
import type { Version } from '../version/version';
import { isPlan, type Plan } from './model';
import type { RouteTable } from './route-table';

/** A named route's URL below the API router. Without `requested`, in the latest version. */
export function buildUrl(
  table: RouteTable,
  name: string,
  params: object,
  requested: unknown,
): string {
  const routes = table.named(name);
  if (routes.length === 0) {
    throw new ConfigError(
      'name_unknown',
      `No route is named ${show(name)}. Name one with .name(), or see apiRouter.routes().`,
    );
  }
  const version = versionFor(table, requested);
  const plansIn = ({ index }: KnownVersion): Plan[] =>
    routes.map((route) => route.cells[index]).filter(isPlan);
  const [plan] = plansIn(version).sort(newestFirst);
  if (!plan) {
    const others = textsOf(table.versions.all.filter((known) => plansIn(known).length > 0));
    throw new ConfigError(
      'url_invalid',
      `Version ${version.text} does not have the route ${show(name)}. Pass { version } with one that has: ${others.join(', ')}.`,
    );
  }
  const { pathname, query } = fillPath(plan.path, params);
  return table.settings.drivers.locate(pathname, version.text, query) ?? withQuery(pathname, query);
}

function versionFor(table: RouteTable, requested: unknown): KnownVersion {
  const { versions } = table;
  if (requested !== undefined && requested !== 'latest')
    return versions.require(requested, 'url()');
  const { latest } = versions.calendar.at(table.now());
  if (latest) return latest;
  throw new ConfigError(
    'version_unknown',
    'The API serves no stable version. Pass url() a { version }.',
  );
}

/** Of several paths with one name, that of the newest controller; then the one added last. */
function newestFirst(a: Plan, b: Plan): number {
  const later = (x: Version | undefined, y: Version | undefined): number =>
    x && y ? y.compare(x) : 0;
  const introduced = (plan: Plan): Version | undefined =>
    plan.route.declaration.target.actions[0]?.controller?.version;
  return (
    later(a.action.controller?.version, b.action.controller?.version) ||
    later(introduced(a), introduced(b))
  );
}
