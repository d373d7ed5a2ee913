import { ConfigError, show } from '../errors/config-error';
import { encodeUri } from '../support/header-syntax';
import { A_STRING, ANYTHING, checkOptions, expecting } from '../support/options';
import { isList } from '../support/values';
import { type DateInput, parseInstant } from './instant';

/** When a route or a version is deprecated, and when it stops working. */
export interface RoutePolicy {
  /** The date of the deprecation, which may be in the future. Sent in the header `Deprecation`. */
  readonly deprecated?: DateInput;
  /** From this date on, requests get a 410. Sent in the header `Sunset`. */
  readonly sunset?: DateInput;
  /** The URL of a page that tells clients what to do. Sent in the header `Link`. */
  readonly link?: string;
}

/**
 * The end of a version's life, for the option `versions`.
 *
 * @example
 * createApiRouter({
 *   versions: { '1': { deprecated: '2026-06-01', sunset: '2027-06-01' }, '2': {} },
 * });
 */
export interface VersionPolicy extends RoutePolicy {
  /** Planned outages before the sunset, which answer 410 with `Retry-After`. */
  readonly brownouts?: readonly {
    /** When the outage begins. */
    readonly from: DateInput;
    /** When it ends. */
    readonly to: DateInput;
  }[];
}

interface Period {
  readonly from: number;
  readonly to: number;
}

/** A checked policy. Times are in milliseconds; `Infinity` is never. */
export interface Policy {
  readonly deprecatedAt: number;
  readonly sunsetAt: number;
  readonly link: string | undefined;
  /** Sorted by their start. */
  readonly brownouts: readonly Period[];
}

const ROUTE_FIELDS = { deprecated: ANYTHING, sunset: ANYTHING, link: A_STRING };
const VERSION_FIELDS = { ...ROUTE_FIELDS, brownouts: expecting('a list of { from, to }', isList) };

export function parseRoutePolicy(input: RoutePolicy, owner: string): Policy {
  checkOptions(owner, input, ROUTE_FIELDS);
  const policy = parsePolicy(input, owner);
  if (policy) return policy;
  throw new ConfigError(
    'policy_invalid',
    `${owner} got ${show(input)}. Give it a date, as in { deprecated: '2026-06-01' }.`,
  );
}

export function parseVersionPolicy(input: VersionPolicy, owner: string): Policy | undefined {
  checkOptions(owner, input, VERSION_FIELDS);
  return parsePolicy(input, owner);
}

function parsePolicy(input: VersionPolicy, owner: string): Policy | undefined {
  const { deprecated, sunset, link, brownouts = [] } = input;
  const isEmpty = [deprecated, sunset, link, ...brownouts].every((field) => field === undefined);
  if (isEmpty) return undefined;

  const deprecatedAt = deprecated === undefined ? Infinity : parseInstant(deprecated, owner);
  const sunsetAt = sunset === undefined ? Infinity : parseInstant(sunset, owner);
  if (deprecated !== undefined && sunsetAt < deprecatedAt) {
    throw new ConfigError(
      'policy_invalid',
      `In ${owner}, the sunset ${show(sunset)} is before the deprecation ${show(deprecated)}. Move one of them.`,
    );
  }
  return {
    deprecatedAt,
    sunsetAt,
    link: link === undefined ? undefined : checkLink(link, owner),
    brownouts: brownouts
      .map((period) => parsePeriod(period, owner))
      .sort((a, b) => a.from - b.from),
  };
}

function parsePeriod(input: { from: DateInput; to: DateInput }, owner: string): Period {
  const place = `a brownout of ${owner}`;
  checkOptions(place, input, { from: ANYTHING, to: ANYTHING });
  const period = { from: parseInstant(input.from, place), to: parseInstant(input.to, place) };
  if (period.to > period.from) return period;
  throw new ConfigError(
    'policy_invalid',
    `In ${owner}, the brownout ${show(input)} does not end after it begins. Make 'to' later than 'from'.`,
  );
}

function checkLink(link: string, owner: string): string {
  if (link !== '' && encodeUri(link) === link) return link;
  throw new ConfigError(
    'policy_invalid',
    `In ${owner}, the link ${show(link)} cannot go into a header. Give a URL with spaces and special characters percent-encoded.`,
  );
}

/** When the brownout that holds at `now` ends, counting those that follow without a gap. */
export function brownoutEnd({ brownouts }: Policy, now: number): number | undefined {
  let end = now;
  for (const { from, to } of brownouts) if (from <= end && end < to) end = to;
  return end > now ? end : undefined;
}
