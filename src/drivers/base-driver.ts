import type { Request } from 'express';

/** A nested value of the query may be returned as it is, and is refused as malformed. */
type VersionValue = Request['query'][string] | number | null;

/** What a request says about its version. Several values must agree. */
export type DriverResult = VersionValue | readonly VersionValue[];

/** Where a client puts a version. */
export interface VersionPlace {
  readonly in: 'query' | 'header';
  readonly name: string;
  readonly value: string;
}

/** Says where a request carries its version. */
export abstract class BaseDriver<Options = Record<string, unknown>> {
  /** The router's `drivers.<name>`. */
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

  /** `captured` is the text in the place of `{version}`, if the path starts with `prefix`. */
  abstract getVersion(req: Request, captured?: string): DriverResult | PromiseLike<DriverResult>;

  /** Tells `url()`, OpenAPI and error messages where a version goes. A `prefix` already does. */
  placeVersion?(version: string): VersionPlace;
}
