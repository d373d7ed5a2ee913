import { type Class, isConstructor, nameOf } from '../../support/classes';
import type { JsonSchema } from '../../support/openapi-types';
import { loadPeer } from '../../support/peers';
import {
  type ClassProperty,
  type Constraint,
  propertiesOf,
} from '../../validation/class-properties';
import type { ValidationOptions } from '../../validation/options';
import { type Converter, CORRECTIONS, patternOf } from './constraint-converters';
import type { Direction, Report } from './json-schema';

interface Converting {
  validationMetadataArrayToSchemas(
    constraints: readonly object[],
    options: { additionalConverters: Record<string, Converter> },
  ): Record<string, JsonSchema>;
}

interface TransformRule {
  readonly options: { name?: string; toClassOnly?: boolean; toPlainOnly?: boolean };
}

interface TransformStorage {
  findTypeMetadata(
    type: Class,
    property: string,
  ): { typeFunction?: () => unknown; options?: { discriminator?: unknown } } | undefined;
  findExposeMetadata(type: Class, property: string): TransformRule | undefined;
  findExcludeMetadata(type: Class, property: string): TransformRule | undefined;
}

export interface ClassContext {
  readonly direction: Direction;
  readonly options: ValidationOptions;
  readonly describe: (type: unknown) => JsonSchema;
  readonly report: Report;
}

const PURPOSE = 'Describing a class in OpenAPI';

export const BUILT_IN_SCHEMAS = new Map<unknown, JsonSchema>([
  [String, { type: 'string' }],
  [Number, { type: 'number' }],
  [Boolean, { type: 'boolean' }],
  [Date, { type: 'string', format: 'date-time' }],
  [Array, { type: 'array', items: {} }],
]);

/** The object that a class-validator class describes. */
export function classToJsonSchema(type: Class, context: ClassContext): JsonSchema {
  const { direction, options, report } = context;
  const storage = (
    loadPeer('class-transformer/cjs/storage', PURPOSE) as {
      defaultMetadataStorage: TransformStorage;
    }
  ).defaultMetadataStorage;
  const applies = (rule: TransformRule | undefined): boolean =>
    rule !== undefined &&
    !(direction === 'input' ? rule.options.toPlainOnly : rule.options.toClassOnly);

  const properties = propertiesOf(type, options).filter(
    ({ name }) => !applies(storage.findExcludeMetadata(type, name)),
  );
  if (properties.length === 0) {
    report(`The class ${nameOf(type)} has no class-validator decorator.`);
    return { type: 'object' };
  }
  const converted = convert(type, properties, storage, context);
  const defaults = direction === 'input' ? defaultsOf(type) : {};

  const fields = properties.map((property) => {
    const exposed = storage.findExposeMetadata(type, property.name);
    const schema = completed(converted.properties?.[property.name] ?? {}, property);
    const { mayBeAbsent, mayBeNull } = leniencyOf(property, options);
    return {
      name: (applies(exposed) ? exposed?.options.name : undefined) ?? property.name,
      schema: mayBeNull ? orNull(schema) : schema,
      isRequired: !mayBeAbsent && defaults[property.name] === undefined,
    };
  });
  const required = fields.filter(({ isRequired }) => isRequired).map(({ name }) => name);
  const { required: _theirs, ...described } = converted;
  return {
    ...described,
    properties: Object.fromEntries(fields.map(({ name, schema }) => [name, schema])),
    ...(required.length > 0 && { required }),
    ...(direction === 'input' && options.forbidNonWhitelisted && { additionalProperties: false }),
  };
}

/** Has class-validator-jsonschema convert one class alone, since it merges classes by name. */
function convert(
  type: Class,
  properties: readonly ClassProperty[],
  storage: TransformStorage,
  { describe, report }: ClassContext,
): JsonSchema {
  const open = ({ propertyName }: Constraint, what: string): JsonSchema => {
    report(`${nameOf(type)}.${propertyName} has ${what}.`);
    return {};
  };
  const nestedValidation = (constraint: Constraint): JsonSchema => {
    const { propertyName } = constraint;
    const declared = storage.findTypeMetadata(type, propertyName);
    const nested =
      declared?.typeFunction?.() ??
      properties.find(({ name }) => name === propertyName)?.designType;
    const isKnown =
      isConstructor(nested) &&
      nested !== Object &&
      nested !== Array &&
      !declared?.options?.discriminator;
    return isKnown ? describe(nested) : open(constraint, 'a nested value without one @Type');
  };
  const constraintsOf = (property: string): readonly Constraint[] =>
    properties.find(({ name }) => name === property)?.constraints ?? [];
  const additionalConverters = {
    ...CORRECTIONS,
    nestedValidation,
    customValidation: (constraint: Constraint) =>
      open(constraint, 'a check that JSON Schema cannot express'),
    matches: (constraint: Constraint) => {
      // Each @Matches of a property would overwrite the last, so each gives them all.
      const all = constraintsOf(constraint.propertyName).filter(
        ({ name, each }) => name === 'matches' && each === constraint.each,
      );
      const [first, ...others] = all.map((one) => {
        const pattern = patternOf(one);
        return pattern === undefined
          ? open(one, 'a pattern that JSON Schema cannot express')
          : { pattern };
      });
      return {
        type: 'string',
        ...first,
        ...(others.length > 0 && {
          allOf: others.map((other) => ({ type: ['string', 'null'], ...other })),
        }),
      };
    },
  };
  const constraints = properties.flatMap((property) =>
    property.constraints.map((constraint) => ({
      ...constraint,
      target: type,
      type:
        constraint.type === 'customValidation'
          ? (constraint.name ?? constraint.type)
          : constraint.type,
      each: constraint.type === 'nestedValidation' ? property.isList === true : constraint.each,
    })),
  );
  const converting = loadPeer('class-validator-jsonschema', PURPOSE) as Converting;
  return (
    Object.values(
      converting.validationMetadataArrayToSchemas(constraints, { additionalConverters }),
    )[0] ?? {}
  );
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
  if (schema.$ref) return { anyOf: [schema, { type: 'null' }] };
  return {
    ...schema,
    ...(typeof schema.type === 'string' && { type: [schema.type, 'null'] }),
    ...(schema.enum && !schema.enum.includes(null) && { enum: [...schema.enum, null] }),
  };
}

/** A property with an initial value may be left out of a request. */
function defaultsOf(type: Class): Record<string, unknown> {
  try {
    return { ...new type() };
  } catch {
    return {};
  }
}
