import { ApiError, type ApiErrorCode } from '../errors/api-error';
import { formatDay } from '../lifecycle/instant';
import { brownoutEnd } from '../lifecycle/policy';
import { choosePlans } from '../table/choose';
import { type KnownVersion, textsOf } from '../version/known-versions';
import type { Version } from '../version/version';
import type { RequestContext } from './request-context';

// No message repeats a client's text, unless it has been read as a version.

export function versionMissing(context: RequestContext): ApiError {
  return versionError(context, 400, 'version_missing', 'The request names no API version.');
}

export function versionMalformed(context: RequestContext): ApiError {
  return versionError(context, 400, 'version_malformed', 'The API version cannot be read.');
}

export function versionAmbiguous(context: RequestContext, one: Version, other: Version): ApiError {
  const cause = `The request names two API versions, ${one.text} and ${other.text}.`;
  return versionError(context, 400, 'version_ambiguous', cause);
}

export function versionUnsupported(context: RequestContext, requested: string): ApiError {
  const status = context.match.prefix ? 404 : 400;
  return versionError(
    context,
    status,
    'version_unsupported',
    `The API has no version ${requested}.`,
  );
}

/** Without `sunsetAt`, the sunset is still to come, but a brownout lasts until then. */
export function versionSunset(
  context: RequestContext,
  { text }: KnownVersion,
  sunsetAt?: number,
): ApiError {
  const when = sunsetAt === undefined ? 'for good' : `on ${formatDay(sunsetAt)}`;
  return versionError(context, 410, 'version_sunset', `Version ${text} was switched off ${when}.`);
}

export function versionInBrownout(
  context: RequestContext,
  { text }: KnownVersion,
  end: number,
): ApiError {
  const cause = `Version ${text} is being retired, and is off until ${new Date(end).toISOString()}.`;
  return versionError(
    context,
    410,
    'version_sunset',
    `${cause} Retry then, or change the version.`,
  );
}

export function routeSunset(sunsetAt: number): ApiError {
  const detail = `This route was switched off on ${formatDay(sunsetAt)}. Use its replacement.`;
  return new ApiError(410, 'route_sunset', detail);
}

export function routeNotInVersion(context: RequestContext, { text }: KnownVersion): ApiError {
  const available = versionsWithRoute(context);
  const detail = `Version ${text} does not have this route. ${advise(context, available, 'availableIn')}`;
  return new ApiError(404, 'route_not_in_version', detail, { availableIn: textsOf(available) });
}

function versionError(
  context: RequestContext,
  status: number,
  code: ApiErrorCode,
  cause: string,
): ApiError {
  const { supported } = context.table.versions.calendar.at(context.now);
  const available = versionsWithRoute(context);
  const isInAll = available.length === supported.length;
  const remedy = advise(context, available, isInAll ? 'supportedVersions' : 'availableIn');
  return new ApiError(status, code, `${cause} ${remedy}`, {
    supportedVersions: textsOf(supported),
    ...(!isInAll && { availableIn: textsOf(available) }),
  });
}

/** The supported versions that have the request's route, and have not switched it off. */
function versionsWithRoute({ table, match, now }: RequestContext): KnownVersion[] {
  return table.versions.calendar.at(now).supported.filter((version) => {
    const [plan] = choosePlans(match, version);
    return plan && now < (plan.route.declaration.policy?.sunsetAt ?? Infinity);
  });
}

/** Points to a member of the problem document, with an example that would be served right now. */
function advise(
  { table, match, now }: RequestContext,
  available: readonly KnownVersion[],
  member: 'supportedVersions' | 'availableIn',
): string {
  if (available.length === 0) return 'No supported version has this route.';
  const running = available.filter((version) => {
    const policy = table.versions.policyOf(version);
    return !policy || brownoutEnd(policy, now) === undefined;
  });
  const example = running.findLast(({ version }) => version.isStable) ?? running.at(-1);
  if (!example) return 'No version serves this route at the moment.';
  return `Send one of ${member} ${table.settings.drivers.describe(example.text, match.prefix?.prefix)}.`;
}
