import type { Request } from 'express';
import { ConfigError, messageOf, show } from '../errors/config-error';
import type { Class } from './classes';
import { andThen, isThenable, type MaybePromise } from './promises';
import { cached } from './values';

/**
 * A dependency-injection container, such as typedi's.
 *
 * @example
 * createApiRouter({ container: { get: (type) => container.resolve(type) } });
 */
export interface Container {
  /**
   * Gives an instance of the class. It gets `req` only when it is asked for a controller under
   * `controllerScope: 'request'`.
   */
  get(type: new (...args: unknown[]) => unknown, req?: Request): unknown;
}

/** How long a controller lives: as long as the app (`'singleton'`), or for one request. */
export type ControllerScope = 'singleton' | 'request';

/** Builds the app's classes, for one API router. */
export class Instances {
  /** Whether each request gets a controller of its own. */
  readonly isPerRequest: boolean;
  readonly #built = new WeakMap<Class, object>();
  readonly #container: Container | undefined;

  constructor(container?: Container, controllerScope: ControllerScope = 'singleton') {
    this.#container = container;
    this.isPerRequest = controllerScope === 'request';
  }

  /** The one shared instance. */
  get<T extends object>(type: Class<T>): T {
    return cached(this.#built, type, () => this.#build(type)) as T;
  }

  /** An instance for this request alone. */
  getFor(req: Request, type: Class): MaybePromise<object> {
    if (!this.#container) return new type();
    return andThen(this.#container.get(type as Buildable, req), (built) => checked(built, type));
  }

  #build(type: Class): object {
    if (!this.#container) return new type();
    try {
      return checked(this.#container.get(type as Buildable), type);
    } catch (cause) {
      if (!this.isPerRequest || !(cause instanceof TypeError)) throw cause;
      throw new ConfigError(
        'option_invalid',
        `container.get(${show(type)}) failed: ${messageOf(cause)}. Only controllers are built for a request, so this call has no req. Use the root container then, as in (req?.scope ?? root).build(type).`,
        { cause },
      );
    }
  }
}

type Buildable = Parameters<Container['get']>[0];

function checked(instance: unknown, type: Class): object {
  if (typeof instance === 'object' && instance !== null && !isThenable(instance)) return instance;
  throw new ConfigError(
    'option_invalid',
    `container.get(${show(type)}) gave ${show(instance)}. Register the class, and return its instance synchronously.`,
  );
}
