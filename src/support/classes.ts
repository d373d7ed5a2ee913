/** A class whose instances are a `T`, whatever its constructor takes. */
export type Class<T = object> = new (...args: never[]) => T;
/** The same as `Class`, but it may be abstract. */
export type AbstractClass<T = object> = abstract new (...args: never[]) => T;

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

/** What the TypeScript compiler has recorded about a member, if reflect-metadata is loaded. */
export function designMetadata(key: string, prototype: unknown, member: string): unknown {
  const reflect = Reflect as { getMetadata?(key: string, on: unknown, member: string): unknown };
  return reflect.getMetadata?.(key, prototype, member);
}
