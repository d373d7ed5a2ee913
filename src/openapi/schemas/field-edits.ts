import { isDeepStrictEqual } from 'node:util';
import type { JsonSchema } from '../../support/openapi-types';
import { omit } from '../../support/values';
import type { Definitions } from './definitions';
import { COMBINATORS } from './subschemas';

export type ObjectEdit = (object: JsonSchema) => JsonSchema;

/**
 * Edits the schema of each object that a field change at `path` would reach. What changes is
 * copied, since other routes and versions share the definitions.
 */
export function editObjectsAt(
  root: JsonSchema,
  path: readonly string[],
  edit: ObjectEdit,
  definitions: Definitions,
): JsonSchema {
  const visit = (schema: JsonSchema, depth: number, enclosing: readonly string[]): JsonSchema => {
    if (typeof schema !== 'object' || (schema.$ref && enclosing.includes(schema.$ref)))
      return schema;
    const inner = schema.$ref ? [...enclosing, schema.$ref] : enclosing;
    const original = definitions.resolve(schema);
    let copy = { ...original };

    if (copy.items) copy.items = visit(copy.items, depth, inner);
    for (const keyword of COMBINATORS) {
      if (copy[keyword]) copy[keyword] = copy[keyword].map((each) => visit(each, depth, inner));
    }
    const key = path[depth];
    if (key === undefined) {
      if (copy.properties ?? [copy.type].flat().includes('object')) copy = edit(copy);
    } else if (copy.properties && Object.hasOwn(copy.properties, key)) {
      copy.properties = {
        ...copy.properties,
        [key]: visit(copy.properties[key] ?? {}, depth + 1, []),
      };
    }
    return isDeepStrictEqual(copy, original) ? schema : copy;
  };
  return visit(root, 0, []);
}

export function withoutField(name: string): ObjectEdit {
  return (object) => ({
    ...object,
    ...(object.properties && { properties: omit(object.properties, [name]) }),
    ...(object.required && { required: object.required.filter((each) => each !== name) }),
  });
}

export function withField(name: string, schema: JsonSchema, isRequired: boolean): ObjectEdit {
  return (original) => {
    const object = withoutField(name)(original);
    return {
      ...object,
      properties: { ...object.properties, [name]: schema },
      ...(isRequired && { required: [...(object.required ?? []), name] }),
    };
  };
}

export function withFieldRenamed(from: string, to: string): ObjectEdit {
  const rename = (name: string): string => (name === from ? to : name);
  return (original) => {
    if (!Object.hasOwn(original.properties ?? {}, from) && !original.required?.includes(from))
      return original;
    const object = withoutField(to)(original);
    const fields = Object.entries(object.properties ?? {}).map(
      ([name, schema]) => [rename(name), schema] as const,
    );
    return {
      ...object,
      properties: Object.fromEntries(fields),
      ...(object.required && { required: object.required.map(rename) }),
    };
  };
}
