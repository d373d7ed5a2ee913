import { unique } from '../support/values';
import { formatDay } from './instant';
import type { Policy } from './policy';

/** What responses say about the policies that apply to them. Built at start-up. */
export interface DeprecationHeaders {
  readonly deprecatedAt: number;
  readonly sunsetAt: number;
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly links: readonly string[];
}

/** Of several policies, the earlier date counts. */
export function createDeprecationHeaders(
  policies: readonly Policy[],
  legacyHeaders: boolean,
): DeprecationHeaders {
  const sunsetAt = Math.min(...policies.map((policy) => policy.sunsetAt));
  const earliest = Math.min(...policies.map((policy) => policy.deprecatedAt));
  // One policy's sunset may precede another's deprecation, which RFC 9745 §4 does not allow.
  const deprecatedAt = earliest === Infinity ? earliest : Math.min(earliest, sunsetAt);
  const headers: [string, string][] = [];
  if (deprecatedAt < Infinity) {
    // RFC 9745 §2.1
    headers.push(['Deprecation', `@${String(Math.floor(deprecatedAt / 1000))}`]);
  }
  if (sunsetAt < Infinity) {
    // RFC 8594 §3
    headers.push(['Sunset', new Date(sunsetAt).toUTCString()]);
    if (legacyHeaders) headers.push(['X-API-Sunset', formatDay(sunsetAt)]);
  }
  return { deprecatedAt, sunsetAt, headers, links: unique(policies.flatMap(linksOf)) };
}

function linksOf({ link, deprecatedAt, sunsetAt }: Policy): string[] {
  if (link === undefined) return [];
  const isOnlySunset = deprecatedAt === Infinity && sunsetAt < Infinity;
  return [formatLink(link, isOnlySunset ? 'sunset' : 'deprecation')];
}

/** RFC 8288 §3 */
export function formatLink(uri: string, relation: string): string {
  return `<${uri}>; rel="${relation}"`;
}

/** Whether a deprecation or a sunset has a date, past or future. */
export function isRetiring(dates: Pick<Policy, 'deprecatedAt' | 'sunsetAt'> | undefined): boolean {
  return dates !== undefined && Math.min(dates.deprecatedAt, dates.sunsetAt) < Infinity;
}
