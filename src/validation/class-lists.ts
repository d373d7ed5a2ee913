import { isConstructor } from '../support/classes';
import { isList, isRecord } from '../support/values';
import { type ClassProperty, isChecked, type PropertyReader, wantsText } from './class-properties';
import type { Issue } from './schema';

/** class-validator passes a list where a nested object is due, and the reverse. */
export function misplacedLists(
  instance: unknown,
  propertiesOf: PropertyReader,
  path: readonly string[] = [],
): Issue[] {
  if (!isRecord(instance)) return [];
  return propertiesOf(instance).flatMap((property) => {
    const { name } = property;
    const issues = issuesIn(instance[name], property, propertiesOf, [...path, name]);
    return issues.length > 0 && isChecked(property, instance) ? issues : [];
  });
}

function issuesIn(
  value: unknown,
  property: ClassProperty,
  propertiesOf: PropertyReader,
  path: readonly string[],
): Issue[] {
  const { name, isNested } = property;
  if (value === undefined || value === null || value instanceof Map || value instanceof Set)
    return [];
  if (!isList(value)) {
    if (needsList(property, value)) return [{ path, message: `${name} must be a list` }];
    return isNested ? misplacedLists(value, propertiesOf, path) : [];
  }
  if (!isNested) return [];
  if (property.isList === false) return [{ path, message: `${name} must be an object` }];

  const inItems = (items: readonly unknown[], parent: readonly string[]): Issue[] =>
    items.flatMap((item, at) => {
      const here = [...parent, String(at)];
      if (!isList(item)) return misplacedLists(item, propertiesOf, here);
      if (holdsLists(property)) return inItems(item, here);
      return [{ path: here, message: `each value in ${name} must be an object` }];
    });
  return inItems(value, path);
}

function needsList(property: ClassProperty, value: unknown): boolean {
  const { designType, isNested, constraints } = property;
  if (designType === Array) return !constraints.some((one) => !one.each && wantsText(one));
  // `each` also stands on many a property whose type is one nested class.
  const hasItsType =
    designType !== Object && isConstructor(designType) && value instanceof designType;
  return isNested && property.isList === true && typeof value === 'object' && !hasItsType;
}

function holdsLists({ constraints }: ClassProperty): boolean {
  return constraints.some(({ each, name = '' }) => each && /^(?:isA|a)rray/.test(name));
}
