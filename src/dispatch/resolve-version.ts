import { ApiError } from '../errors/api-error';
import { andThen, type MaybePromise } from '../support/promises';
import { toList } from '../support/values';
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
  const sent = table.settings.drivers.read(req, match.prefix);
  // Most clients send one version, spelled as it was declared.
  const known = typeof sent === 'string' ? table.versions.spelled(sent) : undefined;
  if (known) return checkSpelling(context, known);
  return andThen(sent, (values) => resolveSent(context, values, earlier));
}

function resolveSent(
  context: RequestContext,
  sent: unknown,
  earlier: KnownVersion | undefined,
): MaybePromise<KnownVersion | ApiError> {
  const requested = agreedVersion(context, sent);
  if (requested) return requested instanceof ApiError ? requested : toKnown(context, requested);
  if (earlier) return earlier;

  const { defaultVersion } = context.table.settings;
  if (typeof defaultVersion !== 'function') return resolveDefault(context, defaultVersion);
  keepPrivate(context);
  return andThen(defaultVersion(context.req), (pinned) =>
    resolveDefault(context, pinned === 'latest' ? pinned : agreedVersion(context, pinned)),
  );
}

function agreedVersion(context: RequestContext, sent: unknown): Version | ApiError | undefined {
  let agreed: Version | undefined;
  for (const value of toList(sent)) {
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
  if (known) return checkSpelling(context, known);
  const below = settings.roundsDown ? versions.roundDown(requested) : undefined;
  return below ?? versionUnsupported(context, requested.text);
}

/** Where unknown versions are refused, so are /v1.0/ and /V1/: a proxy's rule on /v1/ would miss them. */
function checkSpelling(context: RequestContext, known: KnownVersion): KnownVersion | ApiError {
  const { versions, settings } = context.table;
  const { prefix } = context.match;
  if (settings.roundsDown || !prefix || prefix.text === prefix.prefix.format(known.text))
    return known;
  const isFromPath = versions.parse(prefix.captured)?.key === known.version.key;
  return isFromPath ? versionUnsupported(context, `spelled ${prefix.text}`) : known;
}
