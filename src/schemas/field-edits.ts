import type { JsonSchema } from '../support/openapi-types';
import { omit } from '../support/values';

export type ObjectEdit = (object: JsonSchema) => JsonSchema;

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
