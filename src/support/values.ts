export type MaybePromise<T> = T | PromiseLike<T>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function';
}

/** Continues at once with a plain value, so that synchronous code needs no promise. */
export function andThen<T, U>(
  value: MaybePromise<T>,
  proceed: (value: T) => MaybePromise<U>,
): MaybePromise<U> {
  return isThenable(value) ? Promise.resolve(value).then(proceed) : proceed(value);
}

/** `Promise.all`, but synchronous if every value is. */
export function allOf<T>(values: readonly MaybePromise<T>[]): MaybePromise<readonly T[]> {
  return values.some(isThenable) ? Promise.all(values) : (values as readonly T[]);
}

/** Runs `work`, and gives `fail` what it throws or rejects with. */
export function attempt(work: () => unknown, fail: (error: unknown) => void): void {
  try {
    const result = work();
    if (isThenable(result)) {
      result.then(undefined, (reason: unknown) => {
        fail(asFailure(reason));
      });
    }
  } catch (reason) {
    fail(asFailure(reason));
  }
}

/** Express reads `next(undefined)` as success, which would let a failed guard pass. */
export function asFailure(reason: unknown): unknown {
  if (reason) return reason;
  return new Error('A handler failed without giving a reason.');
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

export function toList<T>(value: T | readonly T[]): readonly T[] {
  return isList(value) ? value : [value];
}

export function isSameList<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((item, at) => item === b[at]);
}

export function unique<T>(values: Iterable<T>): T[] {
  return [...new Set(values)];
}

/** Assigns an own property, even one named `__proto__`. */
export function setOwn(object: object, key: string, value: unknown): void {
  if (key === '__proto__') defineOwn(object, key, value);
  else (object as Record<string, unknown>)[key] = value;
}

/** Gives `object` an ordinary property in front of any inherited getter or setter. */
export function defineOwn(object: object, key: string, value: unknown): void {
  const property = { value, writable: true, enumerable: true, configurable: true };
  // Other code may have defined it for good, as is often done to `req.query`, but left it writable.
  if (!Reflect.defineProperty(object, key, property))
    (object as Record<string, unknown>)[key] = value;
}

/** Replaces own properties, and returns the function that puts them back. */
export function shadow(object: object, properties: Record<string, unknown>): () => void {
  const before = Object.keys(properties).map(
    (name) => [name, Object.getOwnPropertyDescriptor(object, name)] as const,
  );
  for (const [name, value] of Object.entries(properties)) defineOwn(object, name, value);
  return () => {
    for (const [name, descriptor] of before.splice(0)) {
      if (descriptor) Object.defineProperty(object, name, descriptor);
      else Reflect.deleteProperty(object, name);
    }
  };
}

interface Cache<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** The value under `key`, made and stored on first use. */
export function cached<K, V>(cache: Cache<K, V>, key: K, make: () => NoInfer<V>): V {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = make()));
  return value;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

export function mapValues<T, U>(
  object: Readonly<Record<string, T>>,
  map: (value: T, key: string) => U,
): Record<string, U> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));
}

export function omit<T>(
  object: Readonly<Record<string, T>>,
  keys: readonly string[],
): Record<string, T> {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
}

/** By code unit, so that no locale changes the order. */
export function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}
