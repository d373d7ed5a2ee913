import type * as RoutingControllers from 'routing-controllers';
import { ConfigError } from '../errors/config-error';
import { peerError } from '../support/peers';

/** The routing-controllers package. */
export type Engine = typeof RoutingControllers;

export type Registry = RoutingControllers.MetadataArgsStorage;

export function loadEngine(): Engine {
  const engine = requireEngine();
  // Loading it here would be too late: the decorators have run, and have recorded no types.
  if ('getMetadata' in Reflect) return engine;
  throw new ConfigError(
    'package_missing',
    "reflect-metadata is not loaded, so routing-controllers would validate nothing. Install it (npm install reflect-metadata), and put import 'reflect-metadata' before the controllers.",
  );
}

function requireEngine(): Engine {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- see support/peers.ts
    return require('routing-controllers') as Engine;
  } catch (error) {
    throw peerError(error, 'routing-controllers', 'useGateways()');
  }
}
