import type { JsonSchema } from '../../support/openapi-types';
import { isList, isRecord } from '../../support/values';

interface Context {
  readonly resolve: ($ref: string) => JsonSchema | undefined;
  readonly fits: (schema: JsonSchema, value: unknown) => boolean;
  readonly toRegExp: (pattern: string) => RegExp;
}

const MAX_PATHS = 100;

/**
 * The dotted paths of the fields that no schema declares. JSON Schema allows them, and closing
 * each object would refuse the fields that its neighbours under `allOf` declare.
 */
export function undeclaredFields(body: unknown, root: JsonSchema, context: Context): string[] {
  const paths: string[] = [];
  const visit = (value: unknown, given: readonly unknown[], path: string): void => {
    if (typeof value !== 'object' || value === null || given.length === 0) return;
    const schemas = applicable(given, value, context);
    if (!schemas) return;
    // An object without `properties` is described only as being an object.
    const isClosed = !isList(value) && schemas.some(({ properties }) => properties);
    for (const [key, item] of Object.entries(value)) {
      if (paths.length >= MAX_PATHS) return;
      const inner = schemas.flatMap((schema) =>
        isList(value) ? ofItem(schema, Number(key)) : ofField(schema, key, context),
      );
      if (inner.length === 0 && isClosed) paths.push(path + key);
      else visit(item, inner, `${path}${key}.`);
    }
  };
  visit(body, [root], '');
  return paths;
}

/** All the schemas that describe a value. Undefined if it fits no member of a union. */
function applicable(
  given: readonly unknown[],
  value: object,
  { resolve, fits }: Context,
): JsonSchema[] | undefined {
  const schemas = new Set<JsonSchema>(given.filter(isRecord));
  const holds = (schema: unknown): boolean =>
    isRecord(schema) ? fits(schema, value) : schema === true;
  // The set grows as it is read.
  for (const schema of schemas) {
    const { $ref, allOf = [], anyOf, oneOf, dependentSchemas } = schema;
    const chosen = [anyOf, oneOf].flatMap((members) => (members ? [members.filter(holds)] : []));
    if (chosen.some((members) => members.length === 0)) return undefined;
    const inner = [
      $ref === undefined ? undefined : resolve($ref),
      ...allOf,
      ...chosen.flat(),
      'if' in schema ? schema[holds(schema.if) ? 'then' : 'else'] : undefined,
      ...Object.entries(isRecord(dependentSchemas) ? dependentSchemas : {})
        .filter(([name]) => Object.hasOwn(value, name))
        .map(([, each]) => each),
    ];
    for (const each of inner) if (isRecord(each)) schemas.add(each);
  }
  return [...schemas];
}

function ofField(schema: JsonSchema, name: string, { toRegExp }: Context): unknown[] {
  const { properties = {}, patternProperties, required, additionalProperties } = schema;
  const own = [
    ...(Object.hasOwn(properties, name) ? [properties[name]] : []),
    ...Object.entries(isRecord(patternProperties) ? patternProperties : {})
      .filter(([pattern]) => toRegExp(pattern).test(name))
      .map(([, each]) => each),
  ];
  if (own.length > 0) return own;
  const other = additionalProperties ?? schema.unevaluatedProperties;
  if (other) return [other];
  return required?.includes(name) ? [true] : [];
}

function ofItem({ prefixItems, items }: JsonSchema, at: number): unknown[] {
  return [(isList(prefixItems) ? prefixItems[at] : undefined) ?? items];
}
