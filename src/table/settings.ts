import type { Request, RouterOptions } from 'express';
import type { DriverSet } from '../drivers/driver-set';
import type { Policy } from '../lifecycle/policy';
import type { Declaration } from '../schema-changes/changes-to';
import type { Instances } from '../support/instances';
import type { Refuse } from '../support/steps';
import type { ValidationOptions } from '../validation/options';
import type { Version } from '../version/version';

/** The options of an API router, checked and with their defaults. */
export interface Settings {
  readonly routerOptions: RouterOptions;
  readonly drivers: DriverSet;
  readonly defaultVersion: Version | 'latest' | ((req: Request) => unknown) | undefined;
  /** The option `versions`. Without it, the routes name the versions. */
  readonly versions: readonly Version[] | undefined;
  /** By `Version.key`. */
  readonly policies: ReadonlyMap<string, Policy | undefined>;
  readonly changes: readonly Declaration[];
  readonly roundsDown: boolean;
  readonly fallback: boolean;
  readonly instances: Instances;
  readonly validation: ValidationOptions;
  readonly refuse: Refuse;
  /** Whether refusals are our problem documents, and not the app's own. */
  readonly sendsProblems: boolean;
  /** Gives `''`, or a path that is safe to put in front of a link. */
  readonly publicPrefix: (req: Request) => string;
  readonly now: () => number;
  readonly reportVersions: boolean;
  readonly legacyHeaders: boolean;
}
