import type { Request } from 'express';

/** A nested value of the query may be returned as it is, and is refused as malformed. */
type VersionValue = Request['query'][string] | number | null;

/**
 * What a driver has found in a request: a version, a list of versions that must all be the same, or
 * `undefined` or `null` if the request names none.
 */
export type DriverResult = VersionValue | readonly VersionValue[];

/** Where a client puts a version. */
export interface VersionPlace {
  /** The part of the request. */
  readonly in: 'query' | 'header';
  /** The name of the query parameter or of the header. */
  readonly name: string;
  /** The whole value to send, such as `2` or `application/json; version=2`. */
  readonly value: string;
}

/**
 * Says where a request carries its version. Extend it to write a driver of your own, and add that
 * with `VersioningManager.extend()`.
 *
 * @example
 * class HostDriver extends BaseDriver {
 *   override readonly vary = []; // The URL carries the version.
 *
 *   getVersion(req: Request) {
 *     return /^v(\d+)\./.exec(req.hostname)?.[1];
 *   }
 * }
 */
export abstract class BaseDriver<Options = Record<string, unknown>> {
  /** What the router's option `drivers` holds under this driver's name. */
  readonly options: Options;
  /**
   * The request headers that the driver reads; `[]` if the URL carries the version. Without
   * `vary` or `prefix`, responses are `Cache-Control: private`.
   */
  declare readonly vary?: readonly string[];
  /** A path such as `'r{version}'`, under which the routes answer. */
  declare readonly prefix?: string;

  constructor(options?: Options) {
    this.options = options ?? ({} as Options);
  }

  /**
   * Reads the version from a request, and may be async. If the path starts with `prefix`,
   * `captured` is the text in the place of `{version}`.
   */
  abstract getVersion(req: Request, captured?: string): DriverResult | PromiseLike<DriverResult>;

  /**
   * Tells `url()`, OpenAPI and error messages where a client puts the version. A driver with a
   * `prefix` does not need it.
   */
  placeVersion?(version: string): VersionPlace;
}
