import { inspect, types } from 'node:util';

/** The kinds of mistakes in set-up. Each code is explained in docs/errors.md. */
export type ConfigErrorCode =
  | 'action_unknown'
  | 'authorization_dropped'
  | 'builder_closed'
  | 'callback_async'
  | 'change_field_unknown'
  | 'change_schema_related'
  | 'change_shape_unknown'
  | 'change_union_ambiguous'
  | 'change_unworkable'
  | 'controller_decorated'
  | 'controller_undecorated'
  | 'date_invalid'
  | 'default_version_unknown'
  | 'driver_invalid'
  | 'driver_unknown'
  | 'gateway_empty'
  | 'gateway_invalid'
  | 'globals_unlisted'
  | 'name_duplicate'
  | 'name_unknown'
  | 'option_invalid'
  | 'option_unknown'
  | 'package_missing'
  | 'parameter_duplicate'
  | 'path_invalid'
  | 'policy_invalid'
  | 'prefix_invalid'
  | 'range_empty'
  | 'release_entry_invalid'
  | 'release_key_invalid'
  | 'release_key_unused'
  | 'releases_closed'
  | 'route_hidden'
  | 'route_invalid'
  | 'router_invalid'
  | 'rule_invalid'
  | 'schema_invalid'
  | 'url_invalid'
  | 'version_duplicate'
  | 'version_invalid'
  | 'version_unknown'
  | 'versions_required';

/**
 * A mistake in the app's own code, mostly found at start-up. The message shows the wrong value, and
 * says what to write instead.
 */
export class ConfigError extends Error {
  /** Always `'ConfigError'`. */
  override readonly name = 'ConfigError';
  /** The kind of mistake, such as `action_unknown`. */
  readonly code: ConfigErrorCode;

  constructor(
    code: ConfigErrorCode,
    message: string,
    options?: {
      /** The error that has led to this one. */
      cause?: unknown;
    },
  ) {
    super(message, options);
    this.code = code;
  }
}

/** Any value, on one line, for a message. */
export function show(value: unknown): string {
  if (typeof value === 'function' && value.name) return value.name;
  return inspect(value, { depth: 1, breakLength: Infinity, maxStringLength: 200 });
}

export function messageOf(error: unknown): string {
  return error instanceof Error || types.isNativeError(error) ? error.message : show(error);
}
