import type { TypeHelpOptions } from 'class-transformer';
import { type Class, designMetadata, isConstructor, lineage, nameOf } from '../../support/classes';
import type { JsonSchema } from '../../support/openapi-types';
import { unique } from '../../support/values';
import { type ClassProperty, propertiesOf } from '../../validation/class-properties';
import type { TransformStorage, TypeRule } from '../../validation/transform-rules';
import type { ClassContext } from './class-context';

const CONTAINERS: readonly unknown[] = [Object, Array, Map, Set];

/** The class that `@Type` or TypeScript gives a property, or each of its values. */
export function nestedTypeOf(
  owner: Class,
  { name, designType }: ClassProperty,
  storage: TransformStorage,
): Class | undefined {
  const type = fixedTypeOf(storage.findTypeMetadata(owner, name)) ?? designType;
  return isConstructor(type) && !CONTAINERS.includes(type) ? type : undefined;
}

/** Undefined if the function of `@Type` goes by the value, which there is none of at start-up. */
function fixedTypeOf(rule: TypeRule | undefined): unknown {
  const noValue = new Error();
  const help = new Proxy({} as TypeHelpOptions, {
    get() {
      throw noValue;
    },
  });
  try {
    return rule?.typeFunction?.(help);
  } catch (error) {
    if (error === noValue) return undefined;
    throw error;
  }
}

/** The properties that have `@Type` or `@Expose`, and no check of class-validator. */
export function uncheckedPropertiesOf(type: Class, storage: TransformStorage): ClassProperty[] {
  const checked = new Set(propertiesOf(type, {}).map(({ name }) => name));
  const names = lineage(type)
    .reverse()
    .flatMap((each) => [storage._exposeMetadatas.get(each), storage._typeMetadatas.get(each)])
    .flatMap((rules) => [...(rules?.keys() ?? [])])
    // A decorator on the class itself has no property.
    .filter((name) => typeof name === 'string');
  return unique(names)
    .filter((name) => !checked.has(name))
    .map((name) => {
      const designType = designMetadata('design:type', type.prototype, name);
      const isList = designType === Array;
      return { name, constraints: [], designType, isNested: false, isList, primitive: undefined };
    });
}

/** The schema of a property's nested object, or of each one. Undefined if its class is not known. */
export function nestedSchemaOf(
  owner: Class,
  property: ClassProperty,
  storage: TransformStorage,
  context: ClassContext,
): JsonSchema | undefined {
  const { followsTypes, describe, report } = context;
  if (!property.isNested && !followsTypes) return undefined;
  // Nothing is removed from an object that is not validated.
  const options = property.isNested ? context.options : { ...context.options, whitelist: false };
  const discriminator = storage.findTypeMetadata(owner, property.name)?.options?.discriminator;
  if (discriminator) {
    const members = discriminator.subTypes.map(({ name: tag, value }) => ({
      type: 'object',
      allOf: [describe(value, options)],
      properties: { [discriminator.property]: { const: tag } },
    }));
    return followsTypes ? { anyOf: members } : undefined;
  }
  const type = nestedTypeOf(owner, property, storage);
  if (!type) return undefined;
  if (followsTypes && mayBeRecord(property)) {
    report(
      `${nameOf(owner)}.${property.name} is taken for a list. If it is one, add @IsArray(). If it is a Record, changesTo() misses its values, so declare it as a Map.`,
    );
  }
  const hasFields = (): boolean =>
    propertiesOf(type, options).length + uncheckedPropertiesOf(type, storage).length > 0;
  return property.isNested || hasFields() ? describe(type, options) : undefined;
}

/** TypeScript records `Object` for `Record<string, Class>`, but also for `Class[] | null`. */
function mayBeRecord({ designType, constraints }: ClassProperty): boolean {
  return (
    designType === Object &&
    constraints.some(({ each }) => each) &&
    !constraints.some(({ name = '', each }) => !each && /^(?:isArray$|array)/.test(name))
  );
}

/** `schema` is what the property's other decorators say. */
export function withNested(
  schema: JsonSchema,
  nested: JsonSchema,
  { designType, isList }: ClassProperty,
): JsonSchema {
  if (designType === Map) return { type: 'object', additionalProperties: nested };
  if (designType !== Set && !isList) return { ...schema, ...nested };
  return { ...schema, type: 'array', items: { ...schema.items, ...nested } };
}
