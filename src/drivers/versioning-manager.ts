import { ConfigError, show } from '../errors/config-error';
import { isToken } from '../support/header-syntax';
import { isList, isRecord } from '../support/values';
import { AcceptDriver, type AcceptOptions } from './accept-driver';
import type { BaseDriver } from './base-driver';
import { HeaderDriver, type HeaderOptions } from './header-driver';
import { QueryStringDriver, type QueryStringOptions } from './query-string-driver';
import { UriDriver, type UriOptions } from './uri-driver';

/** A built-in driver, or one that `VersioningManager.extend()` has added. */
export type DriverName = 'uri' | 'query_string' | 'header' | 'accept' | (string & {});

/** The options of each driver, under its name. */
export interface DriverOptions {
  /** For `GET /v2/users`. */
  readonly uri?: UriOptions;
  /** For `GET /users?v=2`. */
  readonly query_string?: QueryStringOptions;
  /** For `X-API-Version: 2`. */
  readonly header?: HeaderOptions;
  /** For `Accept: application/json; version=2`. */
  readonly accept?: AcceptOptions;
  /** For a driver of your own. */
  readonly [custom: string]: object | undefined;
}

export type Driver = BaseDriver<unknown>;

type DriverFactory = (options: never) => Driver;

const BUILT_IN: ReadonlyMap<string, DriverFactory> = new Map<string, DriverFactory>([
  ['uri', (options) => new UriDriver(options)],
  ['query_string', (options) => new QueryStringDriver(options)],
  ['header', (options) => new HeaderDriver(options)],
  ['accept', (options) => new AcceptDriver(options)],
]);

const factories = new Map(BUILT_IN);

/**
 * Holds the drivers that the option `driver` can name.
 *
 * @example
 * VersioningManager.extend('host', (options) => new HostDriver(options));
 * const apiRouter = createApiRouter({ driver: 'host' });
 */
export const VersioningManager = {
  /** Adds a driver, or replaces one, for the routers that are created afterwards. */
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the factory types its own options
  extend<Options = Record<string, unknown>>(
    name: string,
    factory: (options: Options) => BaseDriver<unknown>,
  ): void {
    if (typeof name !== 'string' || name === '' || typeof factory !== 'function') {
      throw new ConfigError(
        'driver_invalid',
        `extend() got ${show(name)} and ${show(factory)}. Pass a name and (options) => new MyDriver(options).`,
      );
    }
    factories.set(name, factory);
  },
};

export function createDrivers(names: readonly string[], options: DriverOptions): Driver[] {
  for (const [name, given] of Object.entries(options)) {
    // A built-in driver checks its options, even if this router does not use it.
    const factory = factoryOf(name);
    if (given !== undefined && factory === BUILT_IN.get(name)) factory(given as never);
  }
  return names.map((name) => checkDriver(name, factoryOf(name)((options[name] ?? {}) as never)));
}

function factoryOf(name: string): DriverFactory {
  const factory = factories.get(name);
  if (factory) return factory;
  throw new ConfigError(
    'driver_unknown',
    `There is no driver ${show(name)}. Use one of ${[...factories.keys()].join(', ')}, or add it first with VersioningManager.extend().`,
  );
}

function checkDriver(name: string, driver: unknown): Driver {
  if (!isRecord(driver) || typeof driver.getVersion !== 'function') {
    throw new ConfigError(
      'driver_invalid',
      `The factory of the driver '${name}' gave ${show(driver)}. Return a BaseDriver with a getVersion method.`,
    );
  }
  if (driver.vary !== undefined && !(isList(driver.vary) && driver.vary.every(isToken))) {
    throw new ConfigError(
      'driver_invalid',
      `The driver '${name}' has vary = ${show(driver.vary)}. Make it a list of header names.`,
    );
  }
  return driver as unknown as Driver;
}
