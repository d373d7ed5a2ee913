import onHeaders from 'on-headers';
import vary from 'vary';
import { makePrivate } from './cache-control';
import { successorLink } from './successor';
import type { Visit } from './visit';

/** Adds the headers that must hold whatever the app sets, just before the response starts. */
export function addLateHeaders(visit: Visit): void {
  const isNeeded = visit.isPrivate || visit.notice || visit.table.settings.drivers.vary.length > 0;
  if (!isNeeded || visit.hasLateHeaders) return;
  visit.hasLateHeaders = true;
  onHeaders(visit.res, () => {
    setVary(visit);
    setNotice(visit);
    // A refusal is no-store, which is stricter.
    if (visit.isPrivate && !visit.isRefused) makePrivate(visit.res);
  });
}

export function setVary({ res, table }: Visit): void {
  const names = table.settings.drivers.vary;
  if (names.length > 0) vary(res, names as string[]);
}

export function setVersionLists({ res, table, now }: Visit): void {
  const { supportedHeader, deprecatedHeader } = table.versions.calendar.at(now);
  if (supportedHeader) res.setHeader('API-Supported-Versions', supportedHeader);
  if (deprecatedHeader) res.setHeader('API-Deprecated-Versions', deprecatedHeader);
}

export function isDeprecated({ notice, now }: Visit): boolean {
  return notice !== undefined && notice.deprecatedAt <= now;
}

function setNotice(visit: Visit): void {
  const { res, table, notice, version } = visit;
  if (!notice || !version) return;
  for (const [name, value] of notice.headers) res.setHeader(name, value);
  if (table.settings.legacyHeaders && isDeprecated(visit))
    res.setHeader('X-API-Deprecated', 'true');

  const links = [res.getHeader('Link'), notice.links, successorLink(visit, version)]
    .flat()
    .filter(Boolean);
  if (links.length > 0) res.setHeader('Link', links.join(', '));
}
