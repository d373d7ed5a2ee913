import onHeaders from 'on-headers';
import vary from 'vary';
import type { DeprecationHeaders } from '../lifecycle/deprecation-headers';
import { makePrivate } from './cache-control';
import { successorLink } from './successor';
import { type RequestContext, requestContexts } from './request-context';

/** Tells caches what selects the version, or keeps the reply from them if that cannot be said. */
export function protectFromCaches(context: RequestContext): void {
  const { drivers } = context.table.settings;
  if (drivers.isOpaque) keepPrivate(context);
  if (drivers.vary.length === 0) return;
  setVary(context);
  addLateHeaders(context);
}

export function keepPrivate(context: RequestContext): void {
  context.isPrivate = true;
  addLateHeaders(context);
}

export function announce(context: RequestContext, notice: DeprecationHeaders | undefined): void {
  context.notice = notice;
  if (notice) addLateHeaders(context);
}

/** Adds the headers that must hold whatever the app sets, just before the response starts. */
function addLateHeaders(context: RequestContext): void {
  if (context.hasLateHeaders) return;
  context.hasLateHeaders = true;
  onHeaders(context.res, () => {
    setVary(context);
    // Another API router may have taken the request over.
    if (requestContexts.get(context.req) === context) setNotice(context);
    // A refusal is no-store, which is stricter.
    if (context.isPrivate && !context.isRefused) makePrivate(context.res);
  });
}

function setVary({ res, table }: RequestContext): void {
  const names = table.settings.drivers.vary;
  if (names.length > 0) vary(res, names as string[]);
}

export function setVersionLists({ res, table, now }: RequestContext): void {
  const { supportedHeader, deprecatedHeader } = table.versions.calendar.at(now);
  if (supportedHeader) res.setHeader('API-Supported-Versions', supportedHeader);
  if (deprecatedHeader) res.setHeader('API-Deprecated-Versions', deprecatedHeader);
}

export function isDeprecated({ notice, now }: RequestContext): boolean {
  return notice !== undefined && notice.deprecatedAt <= now;
}

function setNotice(context: RequestContext): void {
  const { res, table, notice, version } = context;
  if (!notice || !version) return;
  for (const [name, value] of notice.headers) res.setHeader(name, value);
  if (table.settings.legacyHeaders && isDeprecated(context))
    res.setHeader('X-API-Deprecated', 'true');

  const links = [res.getHeader('Link'), notice.links, successorLink(context, version)]
    .flat()
    .filter(Boolean);
  if (links.length > 0) res.setHeader('Link', links.join(', '));
}
