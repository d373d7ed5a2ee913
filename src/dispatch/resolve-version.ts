import { ApiError } from '../errors/api-error';
import { andThen, type MaybePromise } from '../support/values';
import type { KnownVersion } from '../version/known-versions';
import { Version } from '../version/version';
import { keepPrivate } from './headers';
import { versionAmbiguous, versionMalformed, versionMissing, versionUnsupported } from './refusals';
import type { RequestContext } from './request-context';

/**
 * The known version that a request is served as, or its refusal. `earlier` is the version that it
 * had before its URL was rewritten, which holds unless the new URL names one.
 */
export function resolveVersion(
  context: RequestContext,
  earlier: KnownVersion | undefined,
): MaybePromise<KnownVersion | ApiError> {
  const { req, table, match } = context;
  const { drivers, defaultVersion } = table.settings;
  return andThen(drivers.read(req, match.prefix), (values) => {
    const requested = agreedVersion(context, values);
    if (requested) return requested instanceof ApiError ? requested : toKnown(context, requested);
    if (earlier) return earlier;
    if (typeof defaultVersion !== 'function') return resolveDefault(context, defaultVersion);

    keepPrivate(context);
    return andThen(defaultVersion(req), (pinned) =>
      resolveDefault(context, pinned === 'latest' ? pinned : agreedVersion(context, [pinned])),
    );
  });
}

function agreedVersion(
  context: RequestContext,
  values: readonly unknown[],
): Version | ApiError | undefined {
  let agreed: Version | undefined;
  for (const value of values.flat()) {
    const text = typeof value === 'number' ? String(value) : (value ?? '');
    if (typeof text !== 'string') return versionMalformed(context);
    if (text.trim() === '') continue;

    const version = context.table.versions.parse(text);
    if (!version) return versionMalformed(context);
    if (agreed && agreed.key !== version.key) return versionAmbiguous(context, agreed, version);
    agreed = version;
  }
  return agreed;
}

function resolveDefault(
  context: RequestContext,
  value: Version | ApiError | 'latest' | undefined,
): KnownVersion | ApiError {
  if (value === undefined) return versionMissing(context);
  if (value instanceof Version) return toKnown(context, value);
  if (value instanceof ApiError) return value;

  const { all, calendar } = context.table.versions;
  // If all are sunset, the newest tells the client so.
  const latest = calendar.at(context.now).latest ?? all.findLast(({ version }) => version.isStable);
  return latest ?? versionMissing(context);
}

function toKnown(context: RequestContext, requested: Version): KnownVersion | ApiError {
  const { versions, settings } = context.table;
  const known = versions.find(requested);
  if (settings.roundsDown) {
    return known ?? versions.roundDown(requested) ?? versionUnsupported(context, requested.text);
  }
  if (!known) return versionUnsupported(context, requested.text);

  // A proxy's rule on /v1/ would not hold for /v1.0/ or /V1/.
  const { prefix } = context.match;
  const isRespelled =
    prefix &&
    prefix.text !== prefix.prefix.format(known.text) &&
    versions.parse(prefix.captured)?.key === requested.key;
  return isRespelled ? versionUnsupported(context, `spelled ${prefix.text}`) : known;
}
