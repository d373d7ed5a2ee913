import type { Request, RouterOptions } from 'express';
import { type PrefixMatch, VersionPrefix } from '../paths/version-prefix';
import { allOf, andThen } from '../support/promises';
import { unique } from '../support/values';
import type { VersionPlace } from './base-driver';
import type { Driver } from './versioning-manager';

interface Member {
  readonly driver: Driver;
  readonly prefix: VersionPrefix | undefined;
}

/** The drivers of one API router, as a whole. */
export class DriverSet {
  readonly prefixes: readonly VersionPrefix[];
  /** The request headers that select a version. */
  readonly vary: readonly string[];
  /** Whether a shared cache cannot know what selects the version. */
  readonly isOpaque: boolean;
  /** Whether a request needs one driver's prefix to name any version. */
  readonly needsPrefix: boolean;
  readonly #members: readonly Member[];
  readonly #only: Member | undefined;

  constructor(drivers: readonly Driver[], options: RouterOptions) {
    this.#members = drivers.map((driver) => ({
      driver,
      prefix: driver.prefix === undefined ? undefined : new VersionPrefix(driver.prefix, options),
    }));
    this.#only = drivers.length === 1 ? this.#members[0] : undefined;
    this.prefixes = this.#members.flatMap(({ prefix }) => prefix ?? []);
    this.vary = unique(drivers.flatMap((driver) => driver.vary ?? []));
    this.isOpaque = drivers.some(({ vary, prefix }) => vary === undefined && prefix === undefined);
    this.needsPrefix = this.prefixes.length === drivers.length;
  }

  matchPrefix(path: string): PrefixMatch | undefined {
    return this.prefixes.map((prefix) => prefix.match(path)).find(Boolean);
  }

  /** What the drivers find in the request: one value, or a list. */
  read(req: Request, matched: PrefixMatch | undefined): unknown {
    if (this.#only) return ask(this.#only, req, matched);
    const results = allOf(this.#members.map((member) => ask(member, req, matched)));
    return andThen(results, (values) => ([] as unknown[]).concat(...values));
  }

  places(version: string): VersionPlace[] {
    return this.#members.flatMap(({ driver }) => driver.placeVersion?.(version) ?? []);
  }

  get queryKeys(): string[] {
    return this.places('1').flatMap((place) => (place.in === 'query' ? [place.name] : []));
  }

  /** A route's URL with the version in it, or undefined if no driver carries it there. */
  locate(pathname: string, version: string, query?: URLSearchParams): string | undefined {
    const [prefix] = this.prefixes;
    if (prefix)
      return withQuery(prefix.format(version) + (pathname === '/' ? '' : pathname), query);

    const place = this.places(version).find((candidate) => candidate.in === 'query');
    if (!place) return undefined;
    const versioned = new URLSearchParams(query);
    versioned.set(place.name, place.value);
    return withQuery(pathname, versioned);
  }

  /** The ways to send a version, in words. Beside a prefix, any other way would contradict it. */
  describe(version: string, used: VersionPrefix | undefined): string {
    const inPath = (prefix: VersionPrefix): string => `in the path (${prefix.format(version)})`;
    if (used) return inPath(used);
    const ways = [
      ...this.prefixes.map(inPath),
      ...this.places(version).map(({ in: place, name, value }) =>
        place === 'query' ? `in the query (?${name}=${value})` : `in a header (${name}: ${value})`,
      ),
    ];
    return ways.join(' or ') || 'with the request';
  }
}

function ask({ driver, prefix }: Member, req: Request, matched: PrefixMatch | undefined): unknown {
  return driver.getVersion(req, prefix === matched?.prefix ? matched?.captured : undefined);
}

export function withQuery(pathname: string, query: URLSearchParams | undefined): string {
  return query?.size ? `${pathname}?${query.toString()}` : pathname;
}
