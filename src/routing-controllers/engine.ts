import type * as RoutingControllers from 'routing-controllers';
import { ConfigError } from '../errors/config-error';
import { loadPeer, resolvePeer } from '../support/peers';

/** The routing-controllers package. */
export type Engine = typeof RoutingControllers;

export type Registry = RoutingControllers.MetadataArgsStorage;

export function loadEngine(): Engine {
  for (const name of [
    'routing-controllers',
    'class-transformer',
    'class-validator',
    'reflect-metadata',
  ]) {
    resolvePeer(name, 'useGateways()');
  }
  // Loading it here would be too late: the decorators have run, and have recorded no types.
  if (!('getMetadata' in Reflect)) {
    throw new ConfigError(
      'package_missing',
      "reflect-metadata is not loaded, so routing-controllers would validate nothing. Put import 'reflect-metadata' before the controllers.",
    );
  }
  return loadPeer('routing-controllers', 'useGateways()') as Engine;
}
