import type { IncomingMessage } from 'node:http';
import { currentRun } from '../changes/current-run';
import { type AbstractClass, isClass } from '../support/classes';
import { Instances } from '../support/instances';

const unversionedInstances = new Instances();

/**
 * What `token` stands for in the request's version. A class gives its one instance.
 *
 * @example
 * // In releases(): '<2': [new Bind(Presenter, PresenterV1)]
 * const body = resolveBinding(req, Presenter).present(order);
 */
export function resolveBinding<T>(req: IncomingMessage, token: AbstractClass<T>): T;
/** What a name stands for in the request's version. Without a `Bind`, the name itself. */
export function resolveBinding(req: IncomingMessage, token: string | symbol): unknown;
/** What a value stands for in the request's version. Without a `Bind`, the value itself. */
// eslint-disable-next-line @typescript-eslint/unified-signatures -- a class must match the first
export function resolveBinding<T>(req: IncomingMessage, token: T): T;
export function resolveBinding(req: IncomingMessage, token: unknown): unknown {
  const changeSet = currentRun.get(req)?.changeSet;
  const bound = changeSet?.bindings.has(token) ? changeSet.bindings.get(token) : token;
  return isClass(bound) ? (changeSet?.instances ?? unversionedInstances).get(bound) : bound;
}
