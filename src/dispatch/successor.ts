import { formatLink, isRetiring } from '../lifecycle/deprecation-headers';
import { carryParameters } from '../paths/carry-parameters';
import { toLocalUri } from '../support/header-syntax';
import { choosePlans } from '../table/choose';
import { isPlan, type TableRoute } from '../table/model';
import type { KnownVersion } from '../version/known-versions';
import type { RequestContext } from './request-context';

/** A link to this resource in the next stable version that serves it (RFC 5829 §3.4). */
export function successorLink(context: RequestContext, current: KnownVersion): string | undefined {
  const { table, now, publicPrefix = '', mountPath, plan } = context;
  const { versions, settings } = table;
  const isVersionRetiring = isRetiring(versions.policyOf(current));
  if (!isVersionRetiring && !isRetiring(context.deprecation)) return undefined;

  for (const version of versions.all.slice(current.index + 1)) {
    const place = version.version.isStable ? placeIn(version, current, context) : undefined;
    // A route that is retired in every version is no successor to itself.
    if (!place || (!isVersionRetiring && place.route === plan?.route)) continue;
    if (now >= (table.deprecationOf(place.route, version)?.sunsetAt ?? Infinity)) continue;
    const location = settings.drivers.locate(place.path, version.text);
    return (
      location && formatLink(toLocalUri(publicPrefix + mountPath + location), 'successor-version')
    );
  }
  return undefined;
}

/** Where `version` has the request's resource: under the route's name, or else at the same path. */
function placeIn(
  version: KnownVersion,
  current: KnownVersion,
  { table, match, plan, req }: RequestContext,
): { route: TableRoute; path: string } | undefined {
  const own = (plan ?? choosePlans(match, current)[0])?.route;
  const name = own?.declaration.name;
  const namesakes = name === undefined ? [] : table.named(name);
  const serving = namesakes.filter(
    (each) => each.path.acceptsMethod(req.method) && isPlan(each.cells[version.index]),
  );
  const [renamed] = serving;
  if (own && renamed && !serving.some((each) => each.path.shape === own.path.shape)) {
    const path = carryParameters(match.path, own.path, renamed.path);
    if (path !== undefined) return { route: renamed, path };
  }
  const route = choosePlans(match, version)[0]?.route;
  return route && { route, path: match.path };
}
