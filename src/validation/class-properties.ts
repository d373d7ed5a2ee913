import type * as ClassValidator from 'class-validator';
import { type Class, designMetadata, isConstructor } from '../support/classes';
import { loadPeer } from '../support/peers';
import { cached, groupBy, isList } from '../support/values';
import type { ValidationOptions } from './options';

/** What one class-validator decorator has recorded. */
export interface Constraint {
  readonly type: string;
  readonly name?: string;
  readonly propertyName: string;
  readonly each: boolean;
  readonly constraints?: readonly unknown[];
  readonly constraintCls?: unknown;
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

/** Those of class-validator's own checks that a value other than text can pass. */
const NOT_ONLY_FOR_TEXT =
  /^(?:array.*|(?:min|max)Date|is(?:Array|Boolean|Date|Defined|Empty|Instance|Latitude|Longitude|NotEmpty|NotEmptyObject|Object))$/;

const COMPARISONS = /^(?:equals|notEquals|isIn|isNotIn|isEnum)$/;

let builtInNames: ReadonlySet<unknown> | undefined;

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

/** Gives the checked properties of an object's class. */
export type PropertyReader = (instance: object) => readonly ClassProperty[];

export function propertyReader(options: ValidationOptions): PropertyReader {
  const known = new WeakMap<Class, readonly ClassProperty[]>();
  return (instance) => {
    const type = classOf(instance);
    return type ? cached(known, type, () => propertiesOf(type, options)) : [];
  };
}

export function classOf(instance: object): Class | undefined {
  const type = (Object.getPrototypeOf(instance) as object | null)?.constructor;
  return isConstructor(type) ? type : undefined;
}

/** Whether class-validator brings the check. It exports the name of each as a constant. */
export function isBuiltIn({ name }: Constraint): boolean {
  builtInNames ??= new Set(Object.values(loadClassValidator()));
  return name !== undefined && builtInNames.has(name);
}

/** Whether the check is written for text, such as `@IsDecimal()` or `@IsIn(['1', '2'])`. */
export function wantsText(constraint: Constraint): boolean {
  const { type, name = '', constraints = [] } = constraint;
  if (type !== 'customValidation' || !isBuiltIn(constraint)) return false;
  if (!COMPARISONS.test(name))
    return !NUMBER_CONSTRAINTS.test(name) && !NOT_ONLY_FOR_TEXT.test(name);
  const [compared] = constraints;
  const values: readonly unknown[] =
    name === 'isEnum' || isList(compared) ? Object.values(compared ?? {}) : [compared];
  return values.every((value) => typeof value === 'string');
}

/** False if `@IsOptional` or `@ValidateIf` turns the property's checks off for this instance. */
export function isChecked({ name, constraints }: ClassProperty, instance: object): boolean {
  type Condition = (instance: object, value: unknown) => unknown;
  return constraints
    .filter(({ type }) => type === 'conditionalValidation')
    .every((each) => (each.constraints?.[0] as Condition)(instance, Reflect.get(instance, name)));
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
  if (designType === String || all.some(wantsText)) return undefined;
  if (designType === Boolean || names.includes('isBoolean')) return 'boolean';
  if (designType === Number || names.some((name) => NUMBER_CONSTRAINTS.test(name))) return 'number';
  return undefined;
}
