import type { IncomingMessage } from 'node:http';

/**
 * A value that one module keeps for each request. Under a symbol, because a WeakMap whose values
 * point back to their request is slow to collect.
 */
export class RequestSlot<T> {
  readonly #key: symbol;

  constructor(name: string) {
    this.#key = Symbol(`lapiv.${name}`);
  }

  get(req: IncomingMessage): T | undefined {
    return (req as unknown as Record<symbol, T | undefined>)[this.#key];
  }

  set(req: IncomingMessage, value: T): void {
    (req as unknown as Record<symbol, T>)[this.#key] = value;
  }
}
