// A query or a path holds only text. These functions give it the types that a class declares.
import { type Class, isConstructor } from '../support/classes';
import { isList, isRecord, mapValues } from '../support/values';
import { type ClassProperty, isChecked, type PropertyReader, wantsText } from './class-properties';
import type { Issue } from './schema';
import { TO_CLASS, type TransformStorage } from './transform-rules';

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const BOOLEANS = new Map<unknown, boolean>([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

/**
 * `@Type(() => Boolean)` makes any text true, so such text is read before class-transformer gets
 * it. That way `@Exclude` and `@Expose` still decide. A property with `@Transform` is left to it.
 */
export function withBooleans(
  sent: Record<string, unknown>,
  type: Class,
  storage: TransformStorage,
): Record<string, unknown> {
  return mapValues(sent, (value, key) => {
    const property = storage.findExposeMetadataByCustomName(type, key)?.propertyName ?? key;
    const rule = storage.findTypeMetadata(type, property);
    if (!rule || storage.findTransformMetadatas(type, property, TO_CLASS).length > 0) return value;
    const newObject: unknown = Object.create(type.prototype as object);
    const declared = rule.typeFunction?.({ newObject, object: sent, property });
    const discriminator = rule.options?.discriminator;

    const read = (item: unknown): unknown => {
      if (isList(item)) return item.map(read);
      if (!isRecord(item)) return declared === Boolean ? (BOOLEANS.get(item) ?? item) : item;
      const nested =
        discriminator?.subTypes.find(({ name }) => name === item[discriminator.property])?.value ??
        declared;
      return isConstructor(nested) ? withBooleans(item, nested, storage) : item;
    };
    return read(value);
  });
}

/** Converts the text that class-transformer has left in an instance. */
export function convertText(instance: unknown, propertiesOf: PropertyReader): void {
  if (isList(instance)) for (const item of instance) convertText(item, propertiesOf);
  if (!isRecord(instance)) return;

  for (const property of propertiesOf(instance)) {
    const value = instance[property.name];
    if (property.isNested) convertText(value, propertiesOf);
    else {
      const converted = convert(value, property);
      // Unlike an assignment, this does not throw on a getter.
      if (converted !== value) Reflect.set(instance, property.name, converted);
    }
  }
}

function convert(value: unknown, property: ClassProperty): unknown {
  const { primitive } = property;
  // A query cannot tell a list of one from a single value.
  const isSingle = ['string', 'number', 'boolean'].includes(typeof value);
  const shaped = isSingle && takesOnlyLists(property) ? [value] : value;
  if (!primitive) return shaped;
  const convertItem = (item: unknown): unknown => {
    if (isList(item)) return item.map(convertItem);
    if (primitive === 'boolean') return BOOLEANS.get(item) ?? item;
    return typeof item === 'string' && NUMBER.test(item) && Number.isFinite(+item) ? +item : item;
  };
  return convertItem(shaped);
}

function takesOnlyLists({ isList: isDeclared, designType, constraints }: ClassProperty): boolean {
  if (!isDeclared || [String, Number, Boolean].some((type) => type === designType)) return false;
  return !constraints.some((constraint) => !constraint.each && wantsText(constraint));
}

/** What `convertText` could not read, where no decorator may be there to refuse it. */
export function unconverted(
  instance: Record<string, unknown>,
  propertiesOf: PropertyReader,
): Issue[] {
  return propertiesOf(instance).flatMap((property) => {
    const { name, designType, primitive } = property;
    const isDeclared = designType === Number || designType === Boolean;
    return primitive && isDeclared && isAsSent(instance[name]) && isChecked(property, instance)
      ? [{ path: [name], message: `${name} must be a ${primitive}` }]
      : [];
  });
}

/** Anything else, such as a Date, was made by the class's own `@Type` or `@Transform`. */
function isAsSent(value: unknown): boolean {
  return typeof value === 'string' || isList(value) || isPlainObject(value);
}

/** Also one from another realm, such as under Jest. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
