import { ConfigError, show } from '../errors/config-error';
import { isList } from '../support/values';
import type { ChangeSet } from './change-set';

/**
 * Puts `replacement` in the place of `token`, for `resolveBinding` and for validation.
 *
 * @example
 * apiRouter.releases({ 'orders.store': { '<2': [new Bind(OrderInput, OrderInputV1)] } });
 */
export class Bind {
  /** What the app's code or a route asks for. */
  readonly token: unknown;
  /** What the matching versions get instead. */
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

/** A schema, or `[schema]`, after the release's bindings. */
export function bindSchema(schema: unknown, { bindings }: ChangeSet): unknown {
  if (bindings.has(schema)) return bindings.get(schema);
  return isList(schema) && bindings.has(schema[0]) ? [bindings.get(schema[0])] : schema;
}
