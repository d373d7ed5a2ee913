import { type Class, isConstructor, nameOf } from '../../support/classes';
import type { JsonSchema } from '../../support/openapi-types';
import { loadPeer } from '../../support/peers';
import type { ClassProperty, Constraint } from '../../validation/class-properties';
import type { ValidationOptions } from '../../validation/options';
import type { TransformStorage } from '../../validation/transform-rules';
import { type Converter, CORRECTIONS, patternOf } from './constraint-converters';
import type { Direction, Report } from '../definition';

interface Converting {
  validationMetadataArrayToSchemas(
    constraints: readonly object[],
    options: { additionalConverters: Record<string, Converter> },
  ): Record<string, JsonSchema>;
}

export interface ClassContext {
  readonly direction: Direction;
  readonly options: ValidationOptions;
  readonly describe: (type: unknown) => JsonSchema;
  readonly report: Report;
}

/** Has class-validator-jsonschema convert one class alone, since it merges classes by name. */
export function convertConstraints(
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
  const converting = loadPeer('class-validator-jsonschema', 'Describing a class') as Converting;
  return (
    Object.values(
      converting.validationMetadataArrayToSchemas(constraints, { additionalConverters }),
    )[0] ?? {}
  );
}
