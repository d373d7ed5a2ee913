import type { Request } from 'express';
import { isToken } from '../support/header-syntax';
import { checkOptions, expecting } from '../support/options';
import { type AcceptSyntax, versionsInAccept } from './accept-header';
import { negotiateWithoutVersion } from './accept-negotiation';
import { BaseDriver, type DriverResult, type VersionPlace } from './base-driver';

/** The options of the driver `accept`. */
export interface AcceptOptions {
  /** The name of the media type's parameter. Default: `'version'`. */
  readonly parameter?: string;
  /**
   * With `'shop'`, `application/vnd.shop.v2+json` names a version, and the types of other vendors
   * do not. Default: any vendor.
   */
  readonly vendor?: string;
}

/** `Accept: application/json; version=2` or `Accept: application/vnd.shop.v2+json` */
export class AcceptDriver extends BaseDriver<AcceptOptions> {
  override readonly vary = ['Accept'];
  readonly #syntax: AcceptSyntax;

  constructor(options: AcceptOptions) {
    super(options);
    checkOptions('drivers.accept', options, {
      parameter: expecting(
        "a name such as 'version', and not 'q'",
        (name) => isToken(name) && name.toLowerCase() !== 'q',
      ),
      vendor: expecting("a name such as 'shop'", isToken),
    });
    this.#syntax = {
      parameter: options.parameter?.toLowerCase() ?? 'version',
      vendor: options.vendor?.toLowerCase(),
    };
  }

  getVersion(req: Request): DriverResult {
    const versions = versionsInAccept(req.headers.accept ?? '', this.#syntax);
    if (versions.length > 0) negotiateWithoutVersion(req, this.#syntax);
    return versions;
  }

  override placeVersion(version: string): VersionPlace {
    const value = `application/json; ${this.#syntax.parameter}=${version}`;
    return { in: 'header', name: 'Accept', value };
  }
}
