import type { RequestHandler } from 'express';
import { ConfigError } from '../errors/config-error';
import { type Class, lineage, nameOf } from '../support/classes';
import type { Instances } from '../support/instances';
import { andThen } from '../support/promises';
import { escapeRegExp } from '../support/values';
import { actionSchemas } from '../validation/validate-request';
import { declaredAction } from './action';
import type { Action, Controller } from './declaration';
import { actionDescriptions } from './description';
import { type ActionMethod, actionStep } from './results';

// How source text starts: a call up to one of its arguments, a function, and a value that is one.
const A_CALL = String.raw`(?:\(0,\s*[\w$.]+\)|(?<![\w$.])[\w$.]+)\([^();]*?`;
const A_LITERAL = String.raw`(?:\basync\b|\bfunction\b|(?:\w+|\([^()]*\))\s*=>)`;
const A_FUNCTION = String.raw`(?:(?:${A_CALL})*${A_LITERAL}|[\w$.#]+\.bind\(|[^;\n=]*?\baction\)?\()`;

/** A controller's action of this name, if it has one. */
export function findAction(
  controller: Controller,
  name: string,
  instances: Instances,
): Action | undefined {
  const { type } = controller;
  const owner = ownerOfActions(type, instances);
  const method = instances.isPerRequest ? methodOfClass(type, name) : methodOf(owner, name);
  if (!method) {
    if (instances.isPerRequest && seemsToHaveProperty(type, name)) throw notAMethod(type, name);
    return undefined;
  }

  const declared = declaredAction(method);
  const step = instances.isPerRequest
    ? perRequestStep(type, name, method, instances)
    : actionStep(owner, declared?.method ?? method);
  const chain = { before: [], run: [step] };
  return {
    controller,
    name,
    schemas: merged(actionSchemas.find(owner, name), declared?.schemas),
    description: merged(actionDescriptions.find(owner, name), declared?.description),
    prepare: () => chain,
  };
}

/** The names of all of a controller's actions. */
export function actionNames(type: Class, instances: Instances): string[] {
  const namesIn = (owner: object | null): string[] => {
    if (owner === null || owner === Object.prototype) return [];
    const own = Object.entries(Object.getOwnPropertyDescriptors(owner))
      .filter(([name, { value }]) => name !== 'constructor' && typeof value === 'function')
      .map(([name]) => name);
    return [...own, ...namesIn(Object.getPrototypeOf(owner) as object | null)];
  };
  return namesIn(ownerOfActions(type, instances));
}

function ownerOfActions(type: Class, instances: Instances): object {
  return instances.isPerRequest ? (type.prototype as object) : instances.get(type);
}

function methodOf(owner: object, name: string): ActionMethod | undefined {
  const value: unknown = Reflect.get(owner, name);
  const isObjectsOwn = name === 'constructor' || value === Reflect.get(Object.prototype, name);
  return typeof value === 'function' && !isObjectsOwn ? (value as ActionMethod) : undefined;
}

function methodOfClass(type: Class, name: string): ActionMethod | undefined {
  try {
    return methodOf(type.prototype as object, name);
  } catch {
    // A getter has this name, and needs an instance.
    throw notAMethod(type, name);
  }
}

function merged<T extends object>(first: T | undefined, second: T | undefined): T | undefined {
  return first && second ? { ...first, ...second } : (first ?? second);
}

function perRequestStep(
  type: Class,
  name: string,
  planned: ActionMethod,
  instances: Instances,
): RequestHandler {
  const schemas = actionSchemas.find(type.prototype as object, name);
  return function buildController(req, res, next) {
    return andThen(instances.getFor(req, type), (instance) => {
      const method = methodOf(instance, name);
      const declared = declaredAction(method);
      // The request was validated by what the class showed at start-up.
      const hasOtherSchemas =
        declared !== declaredAction(planned) ||
        (actionSchemas.find(instance, name) ?? schemas) !== schemas;
      if (!method || hasOtherSchemas) throw notAMethod(type, name);
      return actionStep(instance, declared?.method ?? method)(req, res, next);
    });
  };
}

/**
 * Only an instance has the class's properties, and none may be built at start-up. But one that
 * went unseen would let an older controller serve in its place, so the class's text is searched
 * for `name = () => …`, `name = action(…)`, `name = wrap(() => …)`, `name = other.bind(this)` and
 * what compilers make of them. Any other value may be a dependency, as in `this.store = store`.
 */
function seemsToHaveProperty(type: Class, name: string): boolean {
  const key = escapeRegExp(name);
  const assigned = String.raw`(?:(?:this\.|[{};\n]\s*)${key}\s*=|\(this,\s*["']${key}["'],)\s*`;
  const pattern = new RegExp(assigned + A_FUNCTION);
  return lineage(type).some((each) => pattern.test(Function.prototype.toString.call(each)));
}

function notAMethod(type: Class, name: string): ConfigError {
  return new ConfigError(
    'route_invalid',
    `${nameOf(type)}.${name} is not a method of the class, which controllerScope: 'request' needs. Write ${name}(req, res) { … }, with @ValidateRequest and @Describe in place of action(), and have the container give an instance of that class.`,
  );
}
