import type { Action, ActionMetadata, RoutingControllersOptions } from 'routing-controllers';
import { ConfigError } from '../errors/config-error';
import { nameOf } from '../support/classes';
import type { Step } from '../support/steps';
import { andThen, type MaybePromise } from '../support/promises';
import { createDriver, type RecordingDriver } from './driver';
import type { Engine } from './engine';
import type { DecoratedRoute } from './inheritance';

export interface Registered {
  readonly driver: RecordingDriver;
  readonly metadata: ActionMetadata;
  /** Up to the action. */
  readonly before: readonly Step[];
  /** How many of those are `@UseBefore` middleware. The body's readers and `@Authorized` follow. */
  readonly useCount: number;
  /** From the action on. */
  readonly run: readonly Step[];
}

// routing-controllers reads an empty list as "every class in the process".
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- stands in such a list
class None {}

/** Has the real routing-controllers engine build the Express handlers of one action at a time. */
export class Executor {
  readonly engine: Engine;
  readonly options: RoutingControllersOptions;
  readonly #versionKeys: readonly string[];

  constructor(engine: Engine, options: RoutingControllersOptions, versionKeys: readonly string[]) {
    this.engine = engine;
    this.options = options;
    this.#versionKeys = versionKeys;
  }

  /** The listed global middleware. */
  globals(): { before: Step[]; after: Step[] } {
    const { middlewares = [] } = this.options;
    const { globals, beforeCount } = this.#execute({
      middlewares: [None, ...middlewares] as never[],
    }).recording;
    return { before: globals.slice(0, beforeCount), after: globals.slice(beforeCount) };
  }

  register(route: DecoratedRoute): Registered {
    const { interceptors = [] } = this.options;
    const driver = this.#withStandIn(route, (standIn) =>
      this.#execute({
        controllers: [standIn],
        interceptors: [None, ...interceptors] as never[],
        authorizationChecker: this.#checkerFor(route),
      }),
    );
    const { handlers, metadata } = driver.recording;
    if (!metadata) throw new Error('routing-controllers registered no action.');
    metadata.controllerMetadata.getInstance = (action) =>
      this.engine.getFromContainer<object>(route.type, action);

    const useCount = route.uses.filter((use) => !use.afterAction).length;
    const actionAt = handlers.length - 1 - (route.uses.length - useCount);
    const [before, run] = [handlers.slice(0, actionAt), handlers.slice(actionAt)];
    return { driver, metadata, before, useCount, run };
  }

  #execute(options: RoutingControllersOptions): RecordingDriver {
    const driver = createDriver(this.engine, this.#versionKeys);
    this.engine.createExecutor(driver, {
      ...this.options,
      development: this.options.development ?? false,
      controllers: [None],
      middlewares: [None],
      interceptors: [None],
      ...options,
    });
    return driver;
  }

  /** Describes the route, with all that it inherits, as the only action of a temporary class. */
  #withStandIn<T>(route: DecoratedRoute, work: (standIn: typeof None) => T): T {
    const target = class extends None {};
    const { method } = route.action;
    const own = <R>(records: readonly R[]): R[] =>
      records.map((record) => ({ ...record, target, method }));
    const authorized =
      route.roleLists.length > 0 ? [{ type: 'authorized', value: route.roleLists.flat() }] : [];
    const records = {
      controllers: [{ ...route.controller, target }],
      actions: own([{ ...route.action, type: 'all' }]),
      params: route.params.map((param) => ({ ...param, object: target.prototype })),
      uses: own(route.uses),
      useInterceptors: own(route.useInterceptors),
      responseHandlers: own([...route.responseHandlers, ...authorized]),
    };

    const registry = this.engine.getMetadataArgsStorage();
    const lists = Object.entries(records).map(
      ([kind, added]) => [registry[kind as keyof typeof records] as unknown[], added] as const,
    );
    for (const [list, added] of lists) list.push(...added);
    try {
      return work(target);
    } finally {
      for (const [list, added] of lists) list.splice(list.lastIndexOf(added[0]), added.length);
    }
  }

  /** Each `@Authorized` on the way down must pass, so that a subclass cannot widen its parent's roles. */
  #checkerFor({
    roleLists,
    type,
    action,
  }: DecoratedRoute): RoutingControllersOptions['authorizationChecker'] {
    const check = this.options.authorizationChecker;
    if (roleLists.length === 0) return check;
    if (!check) {
      throw new ConfigError(
        'option_invalid',
        `${nameOf(type)}.${action.method} has @Authorized, but useGateways() has no authorizationChecker. Pass one.`,
      );
    }
    return (exchange: Action) =>
      roleLists.reduce<MaybePromise<boolean>>(
        (soFar, roles) => andThen(soFar, (passed) => passed && check(exchange, [...roles])),
        true,
      ) as boolean | Promise<boolean>;
  }
}
