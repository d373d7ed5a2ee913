import { ConfigError } from '../errors/config-error';
import { cached } from './values';

/** Works as a TypeScript legacy decorator and as a standard one, on a method or a property. */
export type ActionDecorator = (target: unknown, key: unknown, descriptor?: unknown) => void;

interface StandardContext {
  readonly name: PropertyKey;
  addInitializer(initializer: (this: object) => void): void;
}

/** What one decorator has noted about actions. */
export class MethodNotes<T> {
  readonly #byPrototype = new WeakMap<object, Map<PropertyKey, T>>();
  /** A standard decorator sees no prototype, only each instance, and parents' notes come first. */
  readonly #byInstance = new WeakMap<object, Map<PropertyKey, T>>();
  /** On a method it sees the function too, which is found where no instance may be built. */
  readonly #byMethod = new WeakMap<object, T>();

  decorator(decoratorName: string, note: T): ActionDecorator {
    const byInstance = this.#byInstance;
    return (target, key) => {
      if (typeof key === 'string' && typeof target === 'object' && target !== null) {
        cached(this.#byPrototype, target, () => new Map()).set(key, note);
        return;
      }
      const context = key as (StandardContext & { kind: string }) | undefined;
      if (context?.kind !== 'method' && context?.kind !== 'field') {
        throw new ConfigError(
          'route_invalid',
          `@${decoratorName} is not on an action. Move it to one.`,
        );
      }
      if (typeof target === 'function') this.#byMethod.set(target, note);
      context.addInitializer(function noteInstance() {
        cached(byInstance, this, () => new Map()).set(context.name, note);
      });
    };
  }

  /** The note on this action, or else on the nearest one that it overrides. */
  find(owner: object | null, action: string): T | undefined {
    if (owner === null) return undefined;
    return (
      this.#byInstance.get(owner)?.get(action) ??
      this.#byPrototype.get(owner)?.get(action) ??
      this.#byMethod.get(Object.getOwnPropertyDescriptor(owner, action)?.value as object) ??
      this.find(Object.getPrototypeOf(owner) as object | null, action)
    );
  }
}
