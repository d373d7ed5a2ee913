import type { RequestHandler, Router } from 'express';
import { createDispatcher } from '../dispatch/dispatcher';
import { nameOf } from '../support/classes';
import type { RouterMiddleware } from '../table/registry';
import type { RouteTable } from '../table/route-table';
import { layersOf } from './path-middleware';
import { covers, readUse } from './use-paths';

/** Keeps versioned routes in their place among the plain layers of an Express router. */
export class Stack {
  readonly middleware: RouterMiddleware[] = [];
  /** Calls of `lapiv()` with nothing between them share one layer of routes. This counts them. */
  #layer = 0;
  #isLayerOpen = false;
  #beforeMiddleware: RequestHandler | undefined;
  readonly #table: RouteTable;
  readonly #use: (...args: unknown[]) => unknown;

  /** `noteArrival` runs before the first middleware. */
  constructor(router: Router, table: RouteTable, noteArrival: RequestHandler) {
    this.#use = router.use.bind(router) as (...args: unknown[]) => unknown;
    this.#table = table;
    this.#beforeMiddleware = noteArrival;
  }

  /** The layer that routes declared now belong to. */
  openRouteLayer(): number {
    if (!this.#isLayerOpen) this.#use(createDispatcher(this.#table, this.#layer));
    this.#isLayerOpen = true;
    return this.#layer;
  }

  closeRouteLayer(): void {
    if (this.#isLayerOpen) this.#layer++;
    this.#isLayerOpen = false;
  }

  use(args: readonly unknown[]): void {
    const use = readUse(args);
    if (this.#beforeMiddleware) {
      this.#use(this.#beforeMiddleware);
      this.#beforeMiddleware = undefined;
    }
    // Express gets any mistaken call, so that it gives its own error.
    const isValid = use.steps.length > 0 && use.steps.every((step) => typeof step === 'function');
    const hasPrefix = this.#table.settings.drivers.prefixes.length > 0;
    const calls =
      isValid && hasPrefix
        ? use.steps.flatMap((step) => layersOf(use.paths, step, this.#table))
        : [args];
    for (const call of calls) this.#use(...call);

    this.closeRouteLayer();
    for (const step of use.steps) {
      this.middleware.push({
        name: nameOf(step),
        layer: this.#layer,
        covers: (path) => covers(use.paths, path),
      });
    }
  }
}
