import type { IncomingMessage } from 'node:http';
import { ConfigError, show } from '../errors/config-error';
import { type AbstractClass, Instances, isClass } from '../support/classes';
import { isList } from '../support/values';
import { type ChangeSet, changeSetOf } from './change-set';

/** Puts `replacement` in the place of `token`, for `resolveBinding` and for validation. */
export class Bind {
  readonly token: unknown;
  readonly replacement: unknown;

  constructor(token: unknown, replacement: unknown) {
    if (token === undefined || token === null || replacement === undefined) {
      throw new ConfigError(
        'release_entry_invalid',
        `new Bind() got ${show(token)} and ${show(replacement)}. Pass a token and its replacement, and look for an import cycle.`,
      );
    }
    this.token = token;
    this.replacement = replacement;
  }
}

const unversionedInstances = new Instances();

/** What `token` stands for in the request's version. A class gives its one instance. */
export function resolveBinding<T>(req: IncomingMessage, token: AbstractClass<T>): T;
export function resolveBinding(req: IncomingMessage, token: string | symbol): unknown;
// eslint-disable-next-line @typescript-eslint/unified-signatures -- a class must match the first
export function resolveBinding<T>(req: IncomingMessage, token: T): T;
export function resolveBinding(req: IncomingMessage, token: unknown): unknown {
  const changeSet = changeSetOf(req);
  const bound = changeSet?.bindings.has(token) ? changeSet.bindings.get(token) : token;
  return isClass(bound) ? (changeSet?.instances ?? unversionedInstances).get(bound) : bound;
}

/** A schema, or `[schema]`, after the release's bindings. */
export function bindSchema(schema: unknown, { bindings }: ChangeSet): unknown {
  if (bindings.has(schema)) return bindings.get(schema);
  return isList(schema) && bindings.has(schema[0]) ? [bindings.get(schema[0])] : schema;
}
