// Work that may be async, without the cost of a promise where it is not.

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
