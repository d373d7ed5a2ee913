import type { Request } from 'express';
import { isToken } from '../support/header-syntax';
import { checkOptions, expecting } from '../support/options';
import { toList } from '../support/values';
import { BaseDriver, type DriverResult, type VersionPlace } from './base-driver';

/** The options of the driver `header`. */
export interface HeaderOptions {
  /** The header to read, or several. Default: `['X-API-Version', 'Accept-Version']`. */
  readonly name?: string | readonly string[];
}

const HEADER_NAMES = expecting('a header name, or a list of them', (value) => {
  const names = toList(value);
  return names.length > 0 && names.every(isToken);
});

/** `X-API-Version: 2` */
export class HeaderDriver extends BaseDriver<HeaderOptions> {
  override readonly vary: readonly [string, ...string[]];
  readonly #keys: readonly string[];

  constructor(options: HeaderOptions) {
    super(options);
    checkOptions('drivers.header', options, { name: HEADER_NAMES });
    this.vary = toList(options.name ?? ['X-API-Version', 'Accept-Version']) as [string];
    this.#keys = this.vary.map((name) => name.toLowerCase());
  }

  getVersion(req: Request): DriverResult {
    let sent: string | undefined;
    for (const key of this.#keys) {
      const value = req.headers[key]?.toString();
      if (value !== undefined) sent = sent === undefined ? value : `${sent},${value}`;
    }
    // Node joins a repeated header with commas.
    return sent?.includes(',') ? sent.split(',') : sent;
  }

  override placeVersion(version: string): VersionPlace {
    return { in: 'header', name: this.vary[0], value: version };
  }
}
