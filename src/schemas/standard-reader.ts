import { messageOf } from '../errors/config-error';
import type { JsonSchema } from '../support/openapi-types';
import type { StandardSchema } from '../validation/schema';
import type { Definer, Direction, Report } from './definition';
import { Conversion, JsonDocument } from './json-reader';

/** Standard JSON Schema, https://standardschema.dev/json-schema */
type Converters = Record<
  Direction,
  (options: { target: string; libraryOptions?: object }) => JsonSchema
>;

export function convertersOf(schema: StandardSchema): Converters | undefined {
  return (schema['~standard'] as { jsonSchema?: Converters }).jsonSchema;
}

/** Has a schema's own library convert it. */
export function convert(
  schema: StandardSchema,
  direction: Direction,
  libraryOptions: object,
  report: Report,
): JsonSchema {
  const { vendor } = schema['~standard'];
  const converters = convertersOf(schema);
  if (!converters) {
    report(`A ${vendor} schema does not offer JSON Schema.`);
    return {};
  }
  const target = 'draft-2020-12';
  try {
    return converters[direction]({ target, libraryOptions });
  } catch (error) {
    report(`A ${vendor} schema has a part that JSON Schema cannot express: ${messageOf(error)}`);
  }
  try {
    // Zod's and Valibot's ways to leave just that part open.
    return converters[direction]({
      target,
      libraryOptions: { ...libraryOptions, unrepresentable: 'any', errorMode: 'ignore' },
    });
  } catch {
    return {};
  }
}

/** Reads a Standard Schema whose library does not tell which schema made each part. */
export function readStandard(schema: StandardSchema, definer: Definer, report: Report): JsonSchema {
  const root = convert(schema, definer.direction, {}, report);
  return new JsonDocument(root, definer, { conversion: new Conversion() }).read(root, report);
}
