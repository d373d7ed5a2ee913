import { type Class, nameOf } from '../../support/classes';
import type { JsonSchema } from '../../support/openapi-types';
import { type ClassProperty, propertiesOf } from '../../validation/class-properties';
import type { ValidationOptions } from '../../validation/options';
import { loadTransformStorage, type TransformRule } from '../../validation/transform-rules';
import { isComputed } from '../defaults';
import type { Direction } from '../definition';
import { convertConstraints } from './class-constraints';
import type { ClassContext } from './class-context';
import { nestedSchemaOf, uncheckedPropertiesOf, withNested } from './nested-types';

export const BUILT_IN_SCHEMAS = new Map<unknown, JsonSchema>([
  [String, { type: 'string' }],
  [Number, { type: 'number' }],
  [Boolean, { type: 'boolean' }],
  [Date, { type: 'string', format: 'date-time' }],
  [Array, { type: 'array', items: {} }],
]);

/** A property of a class, as a field of its JSON. */
export interface ClassField {
  readonly name: string;
  readonly property: ClassProperty;
  readonly isRequired: boolean;
  readonly mayBeNull: boolean;
  readonly initialValue: unknown;
}

export function classFields(
  type: Class,
  direction: Direction,
  options: ValidationOptions,
  unchecked: readonly ClassProperty[] = [],
): ClassField[] {
  const storage = loadTransformStorage('Describing a class');
  const applies = (rule: TransformRule | undefined): boolean =>
    rule !== undefined &&
    !(direction === 'input' ? rule.options.toPlainOnly : rule.options.toClassOnly);

  const properties = [...propertiesOf(type, options), ...unchecked].filter(
    ({ name }) => !applies(storage.findExcludeMetadata(type, name)),
  );
  const defaults = direction === 'input' && properties.length > 0 ? defaultsOf(type) : {};
  return properties.map((property) => {
    const exposed = storage.findExposeMetadata(type, property.name);
    const { mayBeAbsent, mayBeNull } = leniencyOf(property, options);
    const initialValue = defaults[property.name];
    return {
      name: (applies(exposed) ? exposed?.options.name : undefined) ?? property.name,
      property,
      isRequired: !mayBeAbsent && initialValue === undefined,
      mayBeNull,
      initialValue,
    };
  });
}

/** The object that a class-validator class describes. */
export function classToJsonSchema(type: Class, context: ClassContext): JsonSchema {
  const { direction, options, report } = context;
  const storage = loadTransformStorage('Describing a class');
  const isClosed = direction === 'input' && options.forbidNonWhitelisted === true;
  const dropsUnchecked = isClosed || (direction === 'input' && options.whitelist === true);
  const unchecked =
    context.followsTypes && !dropsUnchecked ? uncheckedPropertiesOf(type, storage) : [];
  const declared = classFields(type, direction, options, unchecked);
  if (declared.length === 0) {
    report(`The class ${nameOf(type)} has no class-validator decorator.`);
    return { type: 'object' };
  }
  const properties = declared.map(({ property }) => property);
  const nested = new Map<string, JsonSchema>();
  for (const property of properties) {
    const schema = nestedSchemaOf(type, property, storage, context);
    if (schema) nested.set(property.name, schema);
  }
  const converted = convertConstraints(type, properties, nested, report);
  const again = direction === 'input' ? defaultsOf(type) : {};

  const fields = declared.map(({ name, property, isRequired, mayBeNull, initialValue }) => {
    const own = converted.properties?.[property.name] ?? {};
    const inner = nested.get(property.name);
    const schema = inner ? withNested(own, inner, property) : completed(own, property);
    return {
      name,
      schema: {
        ...constantDefault(initialValue, again[property.name]),
        ...(mayBeNull ? orNull(schema) : schema),
      },
      isRequired,
    };
  });
  const required = fields.filter(({ isRequired }) => isRequired).map(({ name }) => name);
  const { required: _theirs, ...described } = converted;
  return {
    ...described,
    type: 'object',
    properties: Object.fromEntries(fields.map(({ name, schema }) => [name, schema])),
    ...(required.length > 0 && { required }),
    ...(isClosed && { additionalProperties: false }),
  };
}

/** Adds the type that the decorators imply, or that TypeScript has recorded. */
function completed(
  schema: JsonSchema,
  { designType, primitive, isList, constraints }: ClassProperty,
): JsonSchema {
  const isUntyped = (each: JsonSchema): boolean =>
    each.type === undefined && !each.$ref && !each.enum;
  let result = schema;
  if (isUntyped(schema)) {
    result = {
      ...(primitive && !isList ? { type: primitive } : BUILT_IN_SCHEMAS.get(designType)),
      ...schema,
    };
  } else if (schema.items && isUntyped(schema.items) && primitive) {
    result = { ...schema, items: { type: primitive, ...schema.items } };
  }
  const isNotEmpty = constraints.some(({ name, each }) => name === 'isNotEmpty' && !each);
  return isNotEmpty && result.type === 'string' ? { minLength: 1, ...result } : result;
}

function leniencyOf(
  { constraints }: ClassProperty,
  options: ValidationOptions,
): { mayBeAbsent: boolean; mayBeNull: boolean } {
  const isConditional = constraints.some(({ type }) => type === 'conditionalValidation');
  const mustBeDefined = constraints.some(({ type }) => type === 'isDefined');
  // These pass when the property is missing.
  const isOnlyLenient = constraints.every(
    ({ type, name }) =>
      type === 'whitelistValidation' || type === 'nestedValidation' || name === 'isEmpty',
  );
  const skips = (option: boolean | undefined): boolean =>
    !mustBeDefined && (options.skipMissingProperties === true || option === true);
  return {
    mayBeAbsent: isConditional || isOnlyLenient || skips(options.skipUndefinedProperties),
    mayBeNull: isConditional || skips(options.skipNullProperties),
  };
}

function orNull(schema: JsonSchema): JsonSchema {
  if (schema.$ref !== undefined || (schema.anyOf && !schema.type))
    return { anyOf: [schema, { type: 'null' }] };
  return {
    ...schema,
    ...(typeof schema.type === 'string' && { type: [schema.type, 'null'] }),
    ...(schema.enum && !schema.enum.includes(null) && { enum: [...schema.enum, null] }),
  };
}

function constantDefault(first: unknown, second: unknown): JsonSchema {
  const isPlain = [first].flat().every((each) => /^(?:string|number|boolean)$/.test(typeof each));
  return isPlain && !isComputed(first, second) ? { default: first } : {};
}

/** A property with an initial value may be left out of a request. */
function defaultsOf(type: Class): Record<string, unknown> {
  try {
    return { ...new type() };
  } catch {
    return {};
  }
}
