import { messageOf } from '../errors/config-error';
import type { JsonSchema } from '../support/openapi-types';
import { loadPeer } from '../support/peers';
import { cached } from '../support/values';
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

/** Valibot's conversion to JSON Schema is a package of its own. */
export function withValibotConverters(schema: StandardSchema): StandardSchema {
  if (schema['~standard'].vendor !== 'valibot' || convertersOf(schema)) return schema;
  const { toStandardJsonSchema } = loadPeer(
    '@valibot/to-json-schema',
    'changesTo() with a Valibot schema',
  ) as {
    toStandardJsonSchema: (schema: StandardSchema) => StandardSchema;
  };
  return toStandardJsonSchema(schema);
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

interface ValibotConversion {
  readonly valibotSchema: { readonly entries?: object; readonly default?: unknown };
  readonly jsonSchema: JsonSchema;
}

/** Reads a Standard Schema as a whole. Valibot also tells which schema made each object. */
export function readStandard(schema: StandardSchema, definer: Definer, report: Report): JsonSchema {
  const conversion = new Conversion();
  const overrideSchema = ({ valibotSchema, jsonSchema }: ValibotConversion): undefined => {
    if (valibotSchema.entries ?? jsonSchema.allOf) {
      // A wrapper is converted into the same object, after the schema that it wraps.
      cached(conversion.sources, jsonSchema, () => valibotSchema);
    }
    if (typeof valibotSchema.default === 'function') delete jsonSchema.default;
  };
  const options = schema['~standard'].vendor === 'valibot' ? { overrideSchema } : {};
  const root = convert(schema, definer.direction, options, report);
  return new JsonDocument(root, definer, { conversion }).read(root, report);
}
