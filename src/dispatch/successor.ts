import { formatLink, isRetiring } from '../lifecycle/deprecation-headers';
import { toLocalUri } from '../support/header-syntax';
import { choosePlans } from '../table/choose';
import type { KnownVersion } from '../version/known-versions';
import type { RequestContext } from './request-context';

/** A link to this resource in the next stable version that serves it (RFC 5829 §3.4). */
export function successorLink(context: RequestContext, current: KnownVersion): string | undefined {
  const { table, match, now, publicPrefix = '', mountPath, plan } = context;
  const { versions, settings } = table;
  const isVersionRetiring = isRetiring(versions.policyOf(current));
  if (!isVersionRetiring && !isRetiring(context.deprecation)) return undefined;

  const successor = versions.all.find((version) => {
    if (version.index <= current.index || !version.version.isStable) return false;
    const route = choosePlans(match, version)[0]?.route;
    // A route that is retired in every version is no successor to itself.
    if (!route || (!isVersionRetiring && route === plan?.route)) return false;
    return now < (table.noticeOf(route, version)?.sunsetAt ?? Infinity);
  });
  const location = successor && settings.drivers.locate(match.path, successor.text);
  return (
    location && formatLink(toLocalUri(publicPrefix + mountPath + location), 'successor-version')
  );
}
