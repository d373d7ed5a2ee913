import { ConfigError, show } from '../errors/config-error';
import { type Instances, isClass, isSubclass, nameOf } from '../support/classes';
import type { Step } from '../support/steps';
import { cached, isList, unique } from '../support/values';
import { actionSchemas } from '../validation/validate-request';
import type { Action, Controller, Gateway, Target } from './declaration';
import { isDecorated } from './decorated';
import { actionDescriptions } from './description';
import { GatewayController, readGateway } from './gateway';
import { type ActionMethod, actionStep } from './results';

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
      const chain = { before: [], run: [target as Step] };
      const action = {
        controller: undefined,
        name: target.name || undefined,
        prepare: () => chain,
      };
      return { gateway: undefined, actions: [action] };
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
    const known = unique(
      controllers.flatMap((each) => actionNames(this.#instances.get(each.type))),
    );
    throw new ConfigError(
      'action_unknown',
      `No controller of ${gateway} has the action ${show(name)}. Add it, or use one of: ${known.join(', ')}.`,
    );
  }

  /** The target may have no action. */
  find(type: unknown, name: string): Target {
    const gateway = this.#gateway(type);
    const actions = gateway.controllers.flatMap((each) => this.#action(each, name) ?? []);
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

  #action(controller: Controller, name: string): Action | undefined {
    const instance = this.#instances.get(controller.type);
    const method = methodOf(instance, name);
    if (!method) return undefined;
    const chain = { before: [], run: [actionStep(instance, method)] };
    return {
      controller,
      name,
      schemas: actionSchemas.find(instance, name),
      description: actionDescriptions.find(instance, name),
      prepare: () => chain,
    };
  }
}

function methodOf(instance: object, name: string): ActionMethod | undefined {
  const value: unknown = Reflect.get(instance, name);
  const isObjectsOwn = name === 'constructor' || value === Reflect.get(Object.prototype, name);
  return typeof value === 'function' && !isObjectsOwn ? (value as ActionMethod) : undefined;
}

function actionNames(owner: object | null): string[] {
  if (owner === null || owner === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(owner))
    .filter(([name, { value }]) => name !== 'constructor' && typeof value === 'function')
    .map(([name]) => name);
  return [...own, ...actionNames(Object.getPrototypeOf(owner) as object | null)];
}
