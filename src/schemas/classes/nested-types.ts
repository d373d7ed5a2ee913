import { type Class, isConstructor } from '../../support/classes';
import type { JsonSchema } from '../../support/openapi-types';
import { type ClassProperty, propertiesOf } from '../../validation/class-properties';
import type { TransformStorage } from '../../validation/transform-rules';
import type { ClassContext } from './class-context';

/** The schema of a property's nested object, or of each one. Undefined if its class is not known. */
export function nestedSchemaOf(
  owner: Class,
  { name, designType, isNested }: ClassProperty,
  storage: TransformStorage,
  { describe, options, followsTypes }: ClassContext,
): JsonSchema | undefined {
  if (!isNested && !followsTypes) return undefined;
  const declared = storage.findTypeMetadata(owner, name);
  const discriminator = declared?.options?.discriminator;
  if (discriminator) {
    const { property, subTypes } = discriminator;
    const members = subTypes.map(({ name: tag, value }) => ({
      type: 'object',
      allOf: [describe(value)],
      properties: { [property]: { const: tag } },
    }));
    return followsTypes ? { anyOf: members } : undefined;
  }
  const type = declared?.typeFunction?.() ?? designType;
  if (!isConstructor(type) || ([Object, Array, Map, Set] as unknown[]).includes(type))
    return undefined;
  return isNested || propertiesOf(type, options).length > 0 ? describe(type) : undefined;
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
