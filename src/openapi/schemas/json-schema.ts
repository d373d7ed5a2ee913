import { unescape } from 'node:querystring';
import { messageOf } from '../../errors/config-error';
import { copyThroughText } from '../../support/json-copy';
import type { JsonSchema } from '../../support/openapi-types';
import { isRecord, omit } from '../../support/values';
import type { StandardSchema } from '../../validation/schema';
import type { Definitions } from './definitions';
import { mapSubschemas } from './subschemas';

/** Whether a schema describes what a client sends, or what it gets. */
export type Direction = 'input' | 'output';

/** Is told, in a sentence, about something that cannot be described. */
export type Report = (gap: string) => void;

/** Standard JSON Schema, https://standardschema.dev/json-schema */
type Converters = Record<
  Direction,
  (options: { target: string; libraryOptions?: object }) => JsonSchema
>;

export function standardToJsonSchema(
  schema: StandardSchema,
  direction: Direction,
  report: Report,
): JsonSchema {
  const { vendor, jsonSchema } = schema['~standard'] as { vendor: string; jsonSchema?: Converters };
  if (!jsonSchema) {
    report(`A ${vendor} schema does not offer JSON Schema.`);
    return {};
  }
  const target = 'draft-2020-12';
  try {
    return jsonSchema[direction]({ target });
  } catch (error) {
    report(`A ${vendor} schema has a part that JSON Schema cannot express: ${messageOf(error)}`);
  }
  try {
    // Zod's and Valibot's ways to leave just that part open.
    return jsonSchema[direction]({
      target,
      libraryOptions: { unrepresentable: 'any', errorMode: 'ignore' },
    });
  } catch {
    return {};
  }
}

/** Moves what a schema's own `$ref`s point to into the definitions, where they mean the same. */
export function adoptJsonSchema(
  source: JsonSchema,
  definitions: Definitions,
  report: Report,
): JsonSchema {
  let root: JsonSchema;
  try {
    root = copyThroughText(source) as JsonSchema;
  } catch {
    report('A JSON Schema contains itself. Write its recursion with $ref.');
    return {};
  }

  const references = new Map<string, () => JsonSchema>();
  const referTo = (pointer: string): JsonSchema => {
    const known = references.get(pointer);
    if (known) return known();
    const steps = pointer.split('/').slice(1).map(unescapeStep);
    const target =
      pointer.startsWith('#') && !/^#[^/]/.test(pointer) ? steps.reduce(child, root) : undefined;
    if (!isRecord(target)) {
      report(`The $ref ${pointer} does not point into its own schema.`);
      return {};
    }
    const name = steps.at(-1) ?? (typeof root.title === 'string' ? root.title : 'Schema');
    const reference = definitions.define(name, (self) => {
      references.set(pointer, self);
      return adopt(target);
    });
    references.set(pointer, () => reference);
    return reference;
  };
  const adopt = (schema: JsonSchema): JsonSchema => {
    const own = mapSubschemas(
      omit(schema, ['$schema', '$id', '$defs', 'definitions', '$ref']),
      adopt,
    );
    return typeof schema.$ref === 'string' ? { ...referTo(schema.$ref), ...own } : own;
  };
  const adopted = adopt(root);
  return references.get('#')?.() ?? adopted;
}

function child(parent: unknown, key: string): unknown {
  return typeof parent === 'object' && parent !== null && Object.hasOwn(parent, key)
    ? Reflect.get(parent, key)
    : undefined;
}

/** RFC 6901 §4 and §6 */
function unescapeStep(step: string): string {
  return unescape(step).replaceAll('~1', '/').replaceAll('~0', '~');
}
