import onHeaders from 'on-headers';
import vary from 'vary';
import type { Notice } from '../lifecycle/notice';
import { makePrivate } from './cache-control';
import { successorLink } from './successor';
import { type Visit, visits } from './visit';

/** Tells caches what selects the version, or keeps the reply from them if that cannot be said. */
export function protectFromCaches(visit: Visit): void {
  const { drivers } = visit.table.settings;
  if (drivers.isOpaque) keepPrivate(visit);
  if (drivers.vary.length === 0) return;
  setVary(visit);
  addLateHeaders(visit);
}

export function keepPrivate(visit: Visit): void {
  visit.isPrivate = true;
  addLateHeaders(visit);
}

export function announce(visit: Visit, notice: Notice | undefined): void {
  visit.notice = notice;
  if (notice) addLateHeaders(visit);
}

/** Adds the headers that must hold whatever the app sets, just before the response starts. */
function addLateHeaders(visit: Visit): void {
  if (visit.hasLateHeaders) return;
  visit.hasLateHeaders = true;
  onHeaders(visit.res, () => {
    setVary(visit);
    // Another API router may have taken the request over.
    if (visits.get(visit.req) === visit) setNotice(visit);
    // A refusal is no-store, which is stricter.
    if (visit.isPrivate && !visit.isRefused) makePrivate(visit.res);
  });
}

function setVary({ res, table }: Visit): void {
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
