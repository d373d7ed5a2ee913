import { type Class, nameOf } from '../../support/classes';
import type { JsonSchema } from '../../support/openapi-types';
import { loadPeer } from '../../support/peers';
import type { ClassProperty, Constraint } from '../../validation/class-properties';
import { type Converter, CORRECTIONS, patternOf } from './constraint-converters';
import type { Report } from '../definition';

interface Converting {
  validationMetadataArrayToSchemas(
    constraints: readonly object[],
    options: { additionalConverters: Record<string, Converter> },
  ): Record<string, JsonSchema>;
}

/** Has class-validator-jsonschema convert one class alone, since it merges classes by name. It leaves out the `nested` classes. */
export function convertConstraints(
  type: Class,
  properties: readonly ClassProperty[],
  nested: ReadonlyMap<string, unknown>,
  report: Report,
): JsonSchema {
  const open = ({ propertyName }: Constraint, what: string): JsonSchema => {
    report(`${nameOf(type)}.${propertyName} has ${what}.`);
    return {};
  };
  const nestedValidation = (constraint: Constraint): JsonSchema =>
    nested.has(constraint.propertyName) ? {} : open(constraint, 'a nested value without one @Type');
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
