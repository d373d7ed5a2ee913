import { ApiError } from '../errors/api-error';
import { andThen, type MaybePromise } from '../support/values';
import type { KnownVersion } from '../version/known-versions';
import { Version } from '../version/version';
import { keepPrivate } from './headers';
import { versionAmbiguous, versionMalformed, versionMissing, versionUnsupported } from './refusals';
import type { Visit } from './visit';

/** The known version that a request is served as, or its refusal. */
export function resolveVersion(visit: Visit): MaybePromise<KnownVersion | ApiError> {
  const { req, table, match } = visit;
  const { drivers, defaultVersion } = table.settings;
  return andThen(drivers.read(req, match.prefix), (values) => {
    const requested = agreedVersion(visit, values);
    if (requested) return requested instanceof ApiError ? requested : toKnown(visit, requested);
    if (typeof defaultVersion !== 'function') return resolveDefault(visit, defaultVersion);

    keepPrivate(visit);
    return andThen(defaultVersion(req), (pinned) =>
      resolveDefault(visit, pinned === 'latest' ? pinned : agreedVersion(visit, [pinned])),
    );
  });
}

function agreedVersion(visit: Visit, values: readonly unknown[]): Version | ApiError | undefined {
  let agreed: Version | undefined;
  for (const value of values.flat()) {
    const text = typeof value === 'number' ? String(value) : (value ?? '');
    if (typeof text !== 'string') return versionMalformed(visit);
    if (text.trim() === '') continue;

    const version = visit.table.versions.parse(text);
    if (!version) return versionMalformed(visit);
    if (agreed && agreed.key !== version.key) return versionAmbiguous(visit, agreed, version);
    agreed = version;
  }
  return agreed;
}

function resolveDefault(
  visit: Visit,
  value: Version | ApiError | 'latest' | undefined,
): KnownVersion | ApiError {
  if (value === undefined) return versionMissing(visit);
  if (value instanceof Version) return toKnown(visit, value);
  if (value instanceof ApiError) return value;

  const { all, calendar } = visit.table.versions;
  // If all are sunset, the newest tells the client so.
  const latest = calendar.at(visit.now).latest ?? all.findLast(({ version }) => version.isStable);
  return latest ?? versionMissing(visit);
}

function toKnown(visit: Visit, requested: Version): KnownVersion | ApiError {
  const { versions, settings } = visit.table;
  const known = versions.find(requested);
  if (settings.roundsDown) {
    return known ?? versions.roundDown(requested) ?? versionUnsupported(visit, requested.text);
  }
  if (!known) return versionUnsupported(visit, requested.text);

  // A proxy's rule on /v1/ would not hold for /v1.0/ or /V1/.
  const { prefix } = visit.match;
  const isRespelled =
    prefix &&
    prefix.text !== prefix.prefix.format(known.text) &&
    versions.parse(prefix.captured)?.key === requested.key;
  return isRespelled ? versionUnsupported(visit, `spelled ${prefix.text}`) : known;
}
