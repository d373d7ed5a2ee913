import type { Request } from 'express';
import { ANYTHING, checkOptions } from '../support/options';
import { BaseDriver, type DriverResult } from './base-driver';

/** The options of the driver `uri`. */
export interface UriOptions {
  /** The start of the path, with one `{version}` in it. Default: `'v{version}'`. */
  readonly prefix?: string;
}

/** `GET /v2/users` */
export class UriDriver extends BaseDriver<UriOptions> {
  override readonly prefix: string;

  constructor(options: UriOptions) {
    super(options);
    checkOptions('drivers.uri', options, { prefix: ANYTHING });
    this.prefix = options.prefix ?? 'v{version}';
  }

  getVersion(_req: Request, captured?: string): DriverResult {
    return captured;
  }
}
