import type { DriverSet } from '../drivers/driver-set';
import { PathIndex } from '../paths/path-index';
import type { PrefixMatch } from '../paths/version-prefix';
import { Version } from '../version/version';
import type { TableRoute } from './model';

export interface RouteMatch {
  /** In the order of their declaration, whatever their versions. */
  readonly routes: readonly TableRoute[];
  readonly prefix: PrefixMatch | undefined;
  /** The request's path after the prefix. */
  readonly path: string;
}

/** Finds a request's routes, before anything is known about its version. */
export class RouteFinder {
  readonly #index = new PathIndex<TableRoute>();
  readonly #drivers: DriverSet;
  readonly #answersWithoutPrefix: boolean;

  constructor(drivers: DriverSet, hasDefaultVersion: boolean) {
    this.#drivers = drivers;
    this.#answersWithoutPrefix = hasDefaultVersion || !drivers.needsPrefix;
  }

  add(route: TableRoute): void {
    for (const pattern of route.path.patterns) this.#index.add(pattern, route);
  }

  /** OPTIONS finds the routes of every method. */
  find(method: string, path: string): RouteMatch | undefined {
    let namesVersion = false;
    for (const candidate of this.#drivers.prefixes) {
      const prefix = candidate.match(path);
      if (!prefix) continue;
      const rest = path.slice(prefix.text.length) || '/';
      // Express 4 would swallow one of two slashes, and so see another path than we do.
      const match = rest.startsWith('//') ? undefined : this.#match(method, rest, prefix);
      if (match) return match;
      namesVersion ||= Version.parse(prefix.captured) !== undefined;
    }
    // /v2/unknown must not reach a route such as /:kind/:id in the default version.
    if (namesVersion || !this.#answersWithoutPrefix) return undefined;
    return this.#match(method, path, undefined);
  }

  /** The routes that match a path without a prefix. */
  findBehindPrefix(method: string, path: string): RouteMatch | undefined {
    return this.#match(method, path, undefined);
  }

  #match(method: string, path: string, prefix: PrefixMatch | undefined): RouteMatch | undefined {
    const routes: TableRoute[] = [];
    let isReleased = false;
    for (const route of this.#index.find(path)) {
      const hasMethod = route.path.acceptsMethod(method) || method === 'OPTIONS';
      // Two variants of one path may both fit.
      if (!hasMethod || routes.includes(route) || !route.path.confirms(path)) continue;
      routes.push(route);
      isReleased ||= route.isReleased;
    }
    if (routes.length > 1) routes.sort((a, b) => a.order - b.order);
    return isReleased ? { routes, prefix, path } : undefined;
  }
}
