import type { Request } from 'express';
import { ConfigError, messageOf, show } from '../errors/config-error';
import { andThen, cached, isThenable, type MaybePromise } from './values';

/** A class whose instances are a `T`, whatever its constructor takes. */
export type Class<T = object> = new (...args: never[]) => T;
/** The same as `Class`, but it may be abstract. */
export type AbstractClass<T = object> = abstract new (...args: never[]) => T;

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

/** Whether `new` works on the value. An old-style `function` counts. */
export function isConstructor(value: unknown): value is Class {
  return typeof value === 'function' && typeof value.prototype === 'object';
}

/** Tells a class from a plain function, also after a compiler has turned it into a `function`. */
export function isClass(value: unknown): value is Class {
  return (
    isConstructor(value) &&
    (/^class\b/.test(Function.prototype.toString.call(value)) ||
      Object.getOwnPropertyNames(value.prototype).length > 1 ||
      isClass(Object.getPrototypeOf(value)))
  );
}

export function isSubclass<T>(value: unknown, base: AbstractClass<T>): value is Class<T> {
  return isConstructor(value) && value.prototype instanceof base;
}

/** A class and its ancestors, nearest first. */
export function lineage(type: Class): Class[] {
  const parent: unknown = Object.getPrototypeOf(type);
  return isConstructor(parent) ? [type, ...lineage(parent)] : [type];
}

export const ANONYMOUS = '<anonymous>';

export function nameOf(named: { readonly name: string }): string {
  return named.name || ANONYMOUS;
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

/** What the TypeScript compiler has recorded about a member, if reflect-metadata is loaded. */
export function designMetadata(key: string, prototype: unknown, member: string): unknown {
  const reflect = Reflect as { getMetadata?(key: string, on: unknown, member: string): unknown };
  return reflect.getMetadata?.(key, prototype, member);
}
