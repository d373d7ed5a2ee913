import { AsyncLocalStorage } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { Request } from 'express';
import { currentRun } from '../changes/current-run';

const currentRequest = new AsyncLocalStorage<Request | undefined>();

/**
 * A named fact about some versions, which code anywhere in a request can ask for. Extend it, and
 * list the class in `releases()`.
 *
 * @example
 * class SkipPostcodeCheck extends VersionStatement {}
 * apiRouter.releases({ all: { '<2': [SkipPostcodeCheck] } });
 *
 * if (!SkipPostcodeCheck.permitted()) await checkPostcode(order);
 */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- each subclass is a statement
export abstract class VersionStatement {
  /** Stands for the class in the lock file, so that the class can be renamed. */
  declare static readonly id?: string;

  /** Whether `releases()` lists this statement for the request, by default the current one. */
  static permitted(req: IncomingMessage | undefined = currentRequest.getStore()): boolean {
    return req !== undefined && currentRun.get(req)?.changeSet.statements.has(this) === true;
  }
}

/**
 * Runs `work` with the request as the current one. Async context slows every promise on Node 20,
 * so it is entered only for a statement, or to replace a context that another request left.
 */
export function withStatements<T>(req: Request, work: () => T): T {
  const wanted = currentRun.get(req)?.changeSet.statements.size ? req : undefined;
  return currentRequest.getStore() === wanted ? work() : currentRequest.run(wanted, work);
}

/** Events of a request's streams come from the socket, which has no async context of ours. */
export function keepStatementsInEvents(req: Request, emitters: readonly EventEmitter[]): void {
  for (const emitter of emitters) {
    const emit = emitter.emit.bind(emitter);
    const emitWithStatements: typeof emit = (...event) => withStatements(req, () => emit(...event));
    emitter.emit = emitWithStatements;
  }
}
