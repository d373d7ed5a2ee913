import type { Request } from 'express';
import { checkOptions, expecting } from '../support/options';
import { BaseDriver, type DriverResult, type VersionPlace } from './base-driver';

/** The options of the driver `query_string`. */
export interface QueryStringOptions {
  /** The name of the query parameter. Default: `'v'`. */
  readonly key?: string;
}

/** `GET /users?v=2` */
export class QueryStringDriver extends BaseDriver<QueryStringOptions> {
  override readonly vary = [];
  readonly #key: string;

  constructor(options: QueryStringOptions) {
    super(options);
    checkOptions('drivers.query_string', options, {
      key: expecting("a name such as 'v'", (key) => typeof key === 'string' && key !== ''),
    });
    this.#key = options.key ?? 'v';
  }

  getVersion(req: Request): DriverResult {
    const parsed = req.query[this.#key];
    if (parsed !== undefined) return parsed;
    // The app's query parser may be off, or may have stopped at its limit of keys.
    const start = req.url.indexOf('?');
    return start === -1 ? undefined : new URLSearchParams(req.url.slice(start)).getAll(this.#key);
  }

  override placeVersion(version: string): VersionPlace {
    return { in: 'query', name: this.#key, value: version };
  }
}
