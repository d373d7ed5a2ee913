import { ApiError, type ApiErrorCode } from '../errors/api-error';
import { formatDay } from '../lifecycle/instant';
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

export function versionSunset(
  context: RequestContext,
  { text }: KnownVersion,
  sunsetAt: number,
): ApiError {
  const cause = `Version ${text} was switched off on ${formatDay(sunsetAt)}.`;
  return versionError(context, 410, 'version_sunset', cause);
}

export function versionInBrownout(
  context: RequestContext,
  { text }: KnownVersion,
  end: number,
): ApiError {
  const cause = `Version ${text} is being retired, and is off until ${new Date(end).toISOString()}.`;
  const { supported } = context.table.versions.calendar.at(context.now);
  return new ApiError(410, 'version_sunset', `${cause} Retry then, or move to a newer version.`, {
    supportedVersions: textsOf(supported),
  });
}

export function routeSunset(sunsetAt: number): ApiError {
  const detail = `This route was switched off on ${formatDay(sunsetAt)}. Use its replacement.`;
  return new ApiError(410, 'route_sunset', detail);
}

export function routeNotInVersion(
  { table, match, now }: RequestContext,
  { text }: KnownVersion,
): ApiError {
  const availableIn = textsOf(
    table.versions.calendar.at(now).supported.filter((version) => {
      const [plan] = choosePlans(match, version);
      return plan && now < (plan.route.declaration.policy?.sunsetAt ?? Infinity);
    }),
  );
  const newest = availableIn.at(-1);
  const remedy = newest
    ? `Send a version out of availableIn ${table.settings.drivers.describe(newest)}.`
    : 'No supported version has it.';
  const detail = `Version ${text} does not have this route. ${remedy}`;
  return new ApiError(404, 'route_not_in_version', detail, { availableIn });
}

function versionError(
  { table, now }: RequestContext,
  status: number,
  code: ApiErrorCode,
  cause: string,
): ApiError {
  const { supported, latest = supported.at(-1) } = table.versions.calendar.at(now);
  const remedy = latest
    ? `Send one of supportedVersions ${table.settings.drivers.describe(latest.text)}.`
    : 'No version is supported.';
  return new ApiError(status, code, `${cause} ${remedy}`, {
    supportedVersions: textsOf(supported),
  });
}
