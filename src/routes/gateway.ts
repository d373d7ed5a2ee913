import { ConfigError, show } from '../errors/config-error';
import { type Class, isConstructor, isSubclass, nameOf } from '../support/classes';
import { isList, isRecord } from '../support/values';
import { checkDistinct, Version } from '../version/version';
import type { Controller, Gateway } from './declaration';

/** A list, where the first is version 1 and `null` skips a number; or a map from version to class. */
export type ApiControllers = readonly (Class | null)[] | Readonly<Record<string, Class>>;

/**
 * Lists the controllers of one resource by version. For each action, a request gets the newest
 * controller that has the action and is not newer than the request's version. So a new controller
 * needs only the actions that have changed.
 *
 * @example
 * class UsersGateway extends GatewayController {
 *   apiControllers = { 1: UsersV1, 2: UsersV2 };
 * }
 */
export abstract class GatewayController {
  /**
   * A map from version to class, or a list whose first class is version 1. With a map or `as
   * const`, the compiler checks the names of actions.
   */
  abstract readonly apiControllers: ApiControllers;
}

export function readGateway(type: unknown): Gateway {
  if (!isSubclass(type, GatewayController)) {
    throw new ConfigError(
      'gateway_invalid',
      `${show(type)} is not a gateway. Pass a class that extends GatewayController and lists its controllers in apiControllers.`,
    );
  }
  const name = nameOf(type);
  const controllers = listed(new type().apiControllers, name).map(
    ([version, controller]): Controller => {
      if (!isConstructor(controller)) {
        throw new ConfigError(
          'gateway_invalid',
          `${name} lists ${show(controller)} for version ${version}. List a controller class, and look for an import cycle.`,
        );
      }
      return { version: Version.declared(version, name), type: controller };
    },
  );
  if (controllers.length === 0) {
    throw new ConfigError(
      'gateway_empty',
      `${name} has no controller. List one in apiControllers.`,
    );
  }
  checkDistinct(
    controllers.map(({ version }) => version),
    name,
  );
  return { name, controllers: controllers.sort((a, b) => a.version.compare(b.version)) };
}

function listed(controllers: unknown, gateway: string): [version: string, controller: unknown][] {
  if (controllers === undefined) return [];
  if (isList(controllers)) {
    const numbered = Array.from(controllers, (type, at): [string, unknown] => [
      String(at + 1),
      type,
    ]);
    return numbered.filter(([, type]) => type !== null);
  }
  if (isRecord(controllers)) return Object.entries(controllers);
  throw new ConfigError(
    'gateway_invalid',
    `apiControllers of ${gateway} is ${show(controllers)}. Make it a list of classes, or a map from version to class.`,
  );
}
