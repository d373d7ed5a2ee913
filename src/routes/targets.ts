import { ConfigError, show } from '../errors/config-error';
import { isClass, isSubclass, nameOf } from '../support/classes';
import type { Instances } from '../support/instances';
import type { Step } from '../support/steps';
import { cached, isList, unique } from '../support/values';
import { declaredAction } from './action';
import { actionNames, findAction } from './controllers';
import type { Action, Gateway, Target } from './declaration';
import { isDecorated } from './decorated';
import { GatewayController, readGateway } from './gateway';
import { actionStep } from './results';

/** Turns the last argument of a route into its actions, for one API router. */
export class Targets {
  readonly #gateways = new Map<unknown, Gateway>();
  readonly #instances: Instances;

  constructor(instances: Instances) {
    this.#instances = instances;
  }

  resolve(target: unknown, route: string): Target {
    if (isSubclass(target, GatewayController)) return this.require(target, 'handle');
    if (isList(target) && target.length === 2 && typeof target[1] === 'string') {
      return this.require(target[0], target[1]);
    }
    if (typeof target === 'function' && target.length < 4 && !isClass(target)) {
      return { gateway: undefined, actions: [handlerAction(target as Step)] };
    }
    throw new ConfigError(
      'route_invalid',
      `${route} ends with ${show(target)}. End it with [Gateway, 'action'], a gateway, or a handler (req, res, next).`,
    );
  }

  require(type: unknown, name: string): Target {
    const target = this.find(type, name);
    if (target.actions.length > 0) return target;
    const { name: gateway, controllers } = this.#gateway(type);
    const known = unique(controllers.flatMap((each) => actionNames(each.type, this.#instances)));
    const limit = this.#instances.isPerRequest
      ? " With controllerScope: 'request', only methods count."
      : '';
    throw new ConfigError(
      'action_unknown',
      `No controller of ${gateway} has the action ${show(name)}.${limit} Add it, or use one of: ${known.join(', ')}.`,
    );
  }

  /** The target may have no action. */
  find(type: unknown, name: string): Target {
    const gateway = this.#gateway(type);
    const actions = gateway.controllers.flatMap(
      (each) => findAction(each, name, this.#instances) ?? [],
    );
    return { gateway, actions };
  }

  #gateway(type: unknown): Gateway {
    return cached(this.#gateways, type, () => {
      const gateway = readGateway(type);
      const decorated = gateway.controllers.find((each) => isDecorated(each.type));
      if (!decorated) return gateway;
      throw new ConfigError(
        'controller_decorated',
        `${nameOf(decorated.type)} in ${gateway.name} has routing-controllers decorators, whose guards an ordinary route would skip. Serve it with useGateways(), in a gateway of decorated classes only.`,
      );
    });
  }
}

/** A function as a route's target. Only the result of an `action()` is sent. */
function handlerAction(handler: Step): Action {
  const declared = declaredAction(handler);
  const chain = { before: [], run: [declared ? actionStep(undefined, declared.method) : handler] };
  return {
    controller: undefined,
    name: handler.name || undefined,
    schemas: declared?.schemas,
    description: declared?.description,
    prepare: () => chain,
  };
}
