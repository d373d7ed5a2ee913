import onHeaders from 'on-headers';
import vary from 'vary';
import type { DeprecationHeaders } from '../lifecycle/deprecation-headers';
import type { KnownVersion } from '../version/known-versions';
import { forbidStoring, makePrivate } from './cache-control';
import { type RequestContext, requestContexts } from './request-context';
import { successorLink } from './successor';

const SERVED = 'X-API-Version';
const SUPPORTED = 'API-Supported-Versions';
const DEPRECATED = 'API-Deprecated-Versions';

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

/** Tells the app and the client which version serves. */
export function announceVersion(context: RequestContext, version: KnownVersion): void {
  const { req, res, table } = context;
  req.apiVersion = version.apiVersion;
  if (!res.headersSent) res.setHeader(SERVED, version.text);
  if (table.settings.reportVersions) setVersionLists(context);
  announceDeprecation(context, table.versions.deprecationOf(version));
}

/** Undoes `announceVersion`, before the version is resolved anew. */
export function withdrawVersion({ req, res }: RequestContext): void {
  Reflect.deleteProperty(req, 'apiVersion');
  if (!res.headersSent) for (const name of [SERVED, SUPPORTED, DEPRECATED]) res.removeHeader(name);
}

export function announceDeprecation(
  context: RequestContext,
  deprecation: DeprecationHeaders | undefined,
): void {
  context.deprecation = deprecation;
  if (!deprecation) return;
  // Now, because an error that the app's function throws later could not reach next().
  context.publicPrefix ??= context.table.settings.publicPrefix(context.req);
  addLateHeaders(context);
}

export function setVersionLists({ res, table, now }: RequestContext): void {
  if (res.headersSent) return;
  const { supportedHeader, deprecatedHeader } = table.versions.calendar.at(now);
  if (supportedHeader) res.setHeader(SUPPORTED, supportedHeader);
  if (deprecatedHeader) res.setHeader(DEPRECATED, deprecatedHeader);
}

export function isDeprecated({ deprecation, now }: RequestContext): boolean {
  return deprecation !== undefined && deprecation.deprecatedAt <= now;
}

/** Adds the headers that must hold whatever the app sets, just before the response starts. */
function addLateHeaders(context: RequestContext): void {
  if (context.hasLateHeaders) return;
  context.hasLateHeaders = true;
  onHeaders(context.res, function setLateHeaders() {
    const current = requestContexts.get(context.req);
    // A request that was taken over has still passed this router, so caches must know of both.
    setVary(context);
    if (current?.isRefused) forbidStoring(context.res);
    else if (context.isPrivate) makePrivate(context.res);
    if (current === context) setDeprecationHeaders(context);
  });
}

function setVary({ res, table }: RequestContext): void {
  const names = table.settings.drivers.vary;
  if (names.length > 0 && !res.headersSent) vary(res, names as string[]);
}

function setDeprecationHeaders(context: RequestContext): void {
  const { res, table, deprecation, version } = context;
  if (!deprecation || !version) return;
  for (const [name, value] of deprecation.headers) res.setHeader(name, value);
  if (table.settings.legacyHeaders && isDeprecated(context))
    res.setHeader('X-API-Deprecated', 'true');

  const links = [res.getHeader('Link'), deprecation.links, successorLink(context, version)]
    .flat()
    .filter(Boolean);
  if (links.length > 0) res.setHeader('Link', links.join(', '));
}
