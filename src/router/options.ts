import type { NextFunction, Request, Response, RouterOptions } from 'express';
import { createRefuse } from '../dispatch/send-refusal';
import { DriverSet } from '../drivers/driver-set';
import { createDrivers, type DriverName, type DriverOptions } from '../drivers/versioning-manager';
import type { ApiError } from '../errors/api-error';
import { ConfigError, show } from '../errors/config-error';
import { parseVersionPolicy, type VersionPolicy } from '../lifecycle/policy';
import { declarationOf, type SchemaChanges } from '../schema-changes/changes-to';
import { type Container, type ControllerScope, Instances } from '../support/instances';
import {
  A_BOOLEAN,
  A_FUNCTION,
  A_LIST,
  AN_OBJECT,
  ANYTHING,
  checkOptions,
  type Expectation,
  expecting,
} from '../support/options';
import type { MaybePromise } from '../support/promises';
import { isList, toList, unique } from '../support/values';
import type { Settings } from '../table/settings';
import type { ValidationOptions } from '../validation/options';
import { checkDistinct, Version, type VersionInput } from '../version/version';
import { readPublicPrefix } from './public-prefix';

/** The options of `createApiRouter()`. Those of `express.Router()` work too. */
export interface ApiRouterOptions extends RouterOptions {
  /** Where requests carry their version: one driver, or a list. Default: `'uri'`, the path. */
  readonly driver?: DriverName | readonly DriverName[];
  /**
   * The options of each driver, under its name.
   *
   * @example
   * createApiRouter({ driver: 'header', drivers: { header: { name: 'Shop-Version' } } });
   */
  readonly drivers?: DriverOptions;
  /**
   * The version for a request that names none: a version, `'latest'`, or a function that gives one
   * for the request. Without it, such a request is refused.
   */
  readonly defaultVersion?:
    VersionInput | ((req: Request) => MaybePromise<VersionInput | null | undefined>);
  /**
   * The versions that exist: a list, or a map from each version to its dates of deprecation and
   * sunset. Default: all that the gateways, `since()` and `removedIn()` name.
   */
  readonly versions?: readonly VersionInput[] | Readonly<Record<string, VersionPolicy>>;
  /** How schemas differ in older versions, each from `changesTo()`. It needs `versions`. */
  readonly changes?: readonly SchemaChanges[];
  /**
   * What happens to a request for a version that does not exist. With `'round_down'`, the default,
   * it is served as the newest stable version below it. A public API should `'refuse'`.
   */
  readonly unknownVersion?: 'round_down' | 'refuse';
  /**
   * Whether an older controller serves an action that the newer ones lack. With `false`, only the
   * controller of exactly the requested version serves. Default: `true`.
   */
  readonly fallback?: boolean;
  /** Builds controllers, version middleware and bound classes. Default: `new Class()`. */
  readonly container?: Container;
  /**
   * With `'request'`, each request gets its controller from `container.get(Class, req)`, and actions
   * must be methods. Default: `'singleton'`, one instance that is built at start-up.
   */
  readonly controllerScope?: ControllerScope;
  /** Answers a refused request in your own format. Default: an RFC 9457 problem document. */
  readonly onError?: (error: ApiError, req: Request, res: Response, next: NextFunction) => unknown;
  /** The options of class-validator, such as `{ forbidNonWhitelisted: true }`. */
  readonly validation?: ValidationOptions;
  /**
   * What a proxy strips from the start of the path. It goes in front of successor links and of
   * `url(…, { req })`.
   *
   * @example
   * createApiRouter({ publicPrefix: '/shop' });
   * createApiRouter({ publicPrefix: (req) => req.get('X-Forwarded-Prefix') });
   */
  readonly publicPrefix?: string | ((req: Request) => string | null | undefined);
  /** Gives the current time. With it, a test can see what happens after a sunset. */
  readonly now?: () => Date;
  /** Sends `API-Supported-Versions` and `API-Deprecated-Versions` on every versioned response. */
  readonly reportVersions?: boolean;
  /** Sends `X-API-Deprecated` and `X-API-Sunset` too. */
  readonly legacyHeaders?: boolean;
}

const EXPECTED: Record<keyof ApiRouterOptions, Expectation> = {
  driver: expecting("a driver's name, or a list of them", (value) => toList(value).length > 0),
  drivers: AN_OBJECT,
  defaultVersion: ANYTHING,
  versions: expecting(
    "a list such as ['1', '2'], or a map from version to policy",
    (value) => typeof value === 'object' && Object.keys(value ?? {}).length > 0,
  ),
  changes: A_LIST,
  unknownVersion: expecting(
    "'round_down' or 'refuse'",
    (value) => value === 'round_down' || value === 'refuse',
  ),
  fallback: A_BOOLEAN,
  container: expecting(
    'an object with get(Class)',
    (value) => typeof (value as Partial<Container> | null)?.get === 'function',
  ),
  controllerScope: expecting(
    "'singleton' or 'request'",
    (value) => value === 'singleton' || value === 'request',
  ),
  onError: A_FUNCTION,
  validation: AN_OBJECT,
  publicPrefix: expecting(
    "a path such as '/shop', or a function of req",
    (value) => typeof value === 'string' || typeof value === 'function',
  ),
  now: A_FUNCTION,
  reportVersions: A_BOOLEAN,
  legacyHeaders: A_BOOLEAN,
  caseSensitive: A_BOOLEAN,
  strict: A_BOOLEAN,
  mergeParams: A_BOOLEAN,
};

export function readOptions(options: ApiRouterOptions): Settings {
  checkOptions('createApiRouter()', options, EXPECTED);
  const { caseSensitive, strict, mergeParams, driver = 'uri', fallback = true, now } = options;
  const routerOptions = { caseSensitive, strict, mergeParams };
  const { versions, policies } = readVersions(options.versions);
  return {
    routerOptions,
    drivers: new DriverSet(
      createDrivers(unique(toList(driver)), options.drivers ?? {}),
      routerOptions,
    ),
    defaultVersion: readDefaultVersion(options.defaultVersion, versions),
    versions,
    policies,
    changes: readChanges(options.changes ?? [], versions),
    roundsDown: fallback && options.unknownVersion !== 'refuse',
    fallback,
    instances: new Instances(options.container, options.controllerScope),
    validation: options.validation ?? {},
    refuse: createRefuse(options.onError),
    sendsProblems: options.onError === undefined,
    publicPrefix: readPublicPrefix(options.publicPrefix),
    now: now ? () => readClock(now) : () => Date.now(),
    reportVersions: options.reportVersions ?? false,
    legacyHeaders: options.legacyHeaders ?? false,
  };
}

function readVersions(
  option: ApiRouterOptions['versions'],
): Pick<Settings, 'versions' | 'policies'> {
  if (!option) return { versions: undefined, policies: new Map() };
  const entries = isList(option)
    ? option.map((input) => [input, {}] as const)
    : Object.entries(option);
  const declared = entries.map(([input, policy]) => {
    const version = Version.declared(input, 'the option versions');
    return { version, policy: parseVersionPolicy(policy, `the policy of version ${version.text}`) };
  });
  const versions = declared.map(({ version }) => version);
  checkDistinct(versions, 'The option versions');
  return {
    versions,
    policies: new Map(declared.map(({ version, policy }) => [version.key, policy])),
  };
}

function readChanges(
  option: readonly unknown[],
  versions: Settings['versions'],
): Settings['changes'] {
  if (versions || option.length === 0) return unique(option).map(declarationOf);
  throw new ConfigError(
    'versions_required',
    "The option changes needs the option versions, since a version may have no controller of its own. Add versions: ['1', '2'].",
  );
}

function readDefaultVersion(
  option: ApiRouterOptions['defaultVersion'],
  versions: Settings['versions'],
): Settings['defaultVersion'] {
  if (option === undefined || option === 'latest' || typeof option === 'function') return option;
  const version = Version.declared(option, 'the option defaultVersion');
  if (!versions || versions.some(({ key }) => key === version.key)) return version;
  throw new ConfigError(
    'default_version_unknown',
    `defaultVersion is ${show(option)}, which the option versions does not list. Use 'latest' or one of: ${versions.map(({ text }) => text).join(', ')}.`,
  );
}

function readClock(now: () => Date): number {
  const date = now();
  // NaN would compare as "not yet" for ever.
  if (!Number.isNaN(Number(date))) return Number(date);
  throw new ConfigError('option_invalid', `The option now gave ${show(date)}. Return a Date.`);
}
