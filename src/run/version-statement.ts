import { AsyncLocalStorage } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { Request } from 'express';
import { changeSetOf } from './current-changes';

const currentRequest = new AsyncLocalStorage<Request | undefined>();

/** A named fact about some versions, which code anywhere in a request can ask for. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- each subclass is a statement
export abstract class VersionStatement {
  /** Stands for the class in the lock file, so that the class can be renamed. */
  declare static readonly id?: string;

  /** Whether `releases()` lists this statement for the request, by default the current one. */
  static permitted(req: IncomingMessage | undefined = currentRequest.getStore()): boolean {
    return req !== undefined && changeSetOf(req)?.statements.has(this) === true;
  }
}

/**
 * Runs `work` with the request as the current one. Async context slows every promise on Node 20,
 * so it is entered only for a statement, or to replace a context that another request left.
 */
export function withStatements<T>(req: Request, work: () => T): T {
  const wanted = changeSetOf(req)?.statements.size ? req : undefined;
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
