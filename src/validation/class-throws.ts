// A check that throws has failed on its own, unless the client sent what it could not expect.
import type { Class } from '../support/classes';
import { isList, isRecord } from '../support/values';
import {
  type ClassProperty,
  type Constraint,
  isBuiltIn,
  isChecked,
  loadClassValidator,
  type PropertyReader,
} from './class-properties';
import type { ValidationOptions } from './options';
import type { Issue } from './schema';

/** The kinds of error that a value of an unexpected type, syntax or encoding causes. */
export function mayComeFromValue(error: unknown): boolean {
  return [TypeError, URIError, SyntaxError].some((kind) => error instanceof kind);
}

/**
 * The values that can explain a throw: one of class-validator's own checks throws on them, or
 * refuses them while a check of the app's gets them too. Only the former are run here.
 */
export function unexpectedValues(
  root: unknown,
  propertiesOf: PropertyReader,
  options: ValidationOptions,
): Issue[] {
  const visit = (instance: unknown, path: readonly string[]): Issue[] => {
    if (isList(instance) || instance instanceof Set || instance instanceof Map) {
      const entries = instance instanceof Map ? [...instance] : [...[...instance].entries()];
      return entries.flatMap(([key, item]) => visit(item, [...path, String(key)]));
    }
    if (!isRecord(instance)) return [];
    return propertiesOf(instance).flatMap((property) => {
      const { name, isNested } = property;
      if (isSkipped(instance[name], options) || !isChecked(property, instance)) return [];
      const here = [...path, name];
      if (isUnexpected(property, instance))
        return [{ path: here, message: `${name} is not valid` }];
      return isNested ? visit(instance[name], here) : [];
    });
  };
  return visit(root, []);
}

function isSkipped(value: unknown, options: ValidationOptions): boolean {
  if (value !== undefined && value !== null) return false;
  const { skipMissingProperties, skipNullProperties, skipUndefinedProperties } = options;
  return [
    skipMissingProperties,
    value === null ? skipNullProperties : skipUndefinedProperties,
  ].includes(true);
}

function isUnexpected({ constraints }: ClassProperty, instance: Record<string, unknown>): boolean {
  const checks = constraints.filter(({ constraintCls }) => constraintCls !== undefined);
  const builtIn = checks.filter(isBuiltIn);
  try {
    const refusing = builtIn.filter((check) => !passes(check, instance));
    return refusing.length > 0 && builtIn.length < checks.length;
  } catch {
    return true;
  }
}

function passes(check: Constraint, object: Record<string, unknown>): boolean {
  const { propertyName: property, each, constraints = [], constraintCls } = check;
  const value = object[property];
  const context = { object, property, value, constraints: [...constraints], targetName: '' };
  return loadClassValidator()
    .getMetadataStorage()
    .getTargetValidatorConstraints(constraintCls as Class)
    .every(({ instance }) =>
      (each && isList(value) ? value : [value]).every(
        (item) => instance.validate(item, context) === true,
      ),
    );
}
