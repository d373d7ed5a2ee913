import type * as ClassValidator from 'class-validator';
import { type Class, designMetadata } from '../support/classes';
import { loadPeer } from '../support/peers';
import { groupBy } from '../support/values';
import type { ValidationOptions } from './options';

/** What one class-validator decorator has recorded. */
export interface Constraint {
  readonly type: string;
  readonly name?: string;
  readonly propertyName: string;
  readonly each: boolean;
  readonly constraints?: readonly unknown[];
}

export interface ClassProperty {
  readonly name: string;
  readonly constraints: readonly Constraint[];
  /** The TypeScript type, if the compiler has recorded it. */
  readonly designType: unknown;
  readonly isNested: boolean;
  /** Undefined if the declarations allow both a list and a single value. */
  readonly isList: boolean | undefined;
  /** The type of the value, or of a list's items, where text must be converted to it. */
  readonly primitive: 'number' | 'boolean' | undefined;
}

const NUMBER_CONSTRAINTS = /^(?:isInt|isNumber|min|max|isPositive|isNegative|isDivisibleBy)$/;

export function loadClassValidator(): typeof ClassValidator {
  return loadPeer('class-validator', 'A validation class') as typeof ClassValidator;
}

/** The properties that class-validator checks on a class, inherited ones too. */
export function propertiesOf(type: Class, options: ValidationOptions): ClassProperty[] {
  const { always = false, strictGroups = false, groups } = options;
  const all = loadClassValidator()
    .getMetadataStorage()
    .getTargetValidationMetadatas(type, '', always, strictGroups, groups) as Constraint[];

  return [...groupBy(all, ({ propertyName }) => propertyName)].map(([name, constraints]) => {
    const designType = designMetadata('design:type', type.prototype, name);
    return {
      name,
      constraints,
      designType,
      isNested: constraints.some(isNesting),
      isList: isListProperty(designType, constraints),
      primitive: primitiveOf(designType, constraints),
    };
  });
}

function isNesting({ type }: Constraint): boolean {
  return type === 'nestedValidation';
}

function isListProperty(designType: unknown, all: readonly Constraint[]): boolean | undefined {
  const saysList = ({ each, name = '' }: Constraint): boolean =>
    each || /^(?:isA|a)rray/.test(name);
  if (designType === Map || designType === Set) return undefined;
  if (designType === Array || all.some(saysList)) return true;
  // The compiler records Object for a union, such as Item[] | null.
  return designType === Object && !all.some(isNesting) ? undefined : false;
}

function primitiveOf(designType: unknown, all: readonly Constraint[]): ClassProperty['primitive'] {
  const names = all.map(({ name = '' }) => name);
  if (designType === String || names.includes('isNumberString')) return undefined;
  if (designType === Boolean || names.includes('isBoolean')) return 'boolean';
  if (designType === Number || names.some((name) => NUMBER_CONSTRAINTS.test(name))) return 'number';
  return undefined;
}
