import type { Class } from '../support/classes';
import type { JsonSchema } from '../support/openapi-types';
import { andThen, attempt } from '../support/promises';
import { isRecord } from '../support/values';
import type { ValidationOptions } from '../validation/options';
import { isStandardSchema, type StandardSchema } from '../validation/schema';
import { loadTransformStorage } from '../validation/transform-rules';
import { classFields } from './classes/class-schema';
import { nestedTypeOf } from './classes/nested-types';
import { targetOfPointer } from './json-reader';
import { convert, convertersOf } from './standard-reader';

// Each function reads the top level of one kind of schema, for a `Shape`.

/** A schema of any kind, with what it takes to read it. */
export interface Part {
  readonly schema: unknown;
  readonly options: ValidationOptions;
  /** What the `$ref`s of a JSON Schema point into. */
  readonly root?: JsonSchema;
}

export interface Field extends Part {
  readonly isRequired: boolean;
}

export interface Level {
  readonly fields?: ReadonlyMap<string, Field> | undefined;
  /** Of a list or a map. */
  readonly values?: Part | undefined;
  readonly anyOf?: readonly Part[];
  readonly allOf?: readonly Part[];
}

export function jsonLevel(schema: JsonSchema, { options, root = schema }: Part): Level {
  const partOf = (inner: unknown): Part => ({ schema: inner, options, root });
  const { properties = {}, required = [], $ref, allOf = [], anyOf = [], oneOf = [] } = schema;
  const fields = [...Object.keys(properties), ...required].map(
    (name) => [name, { ...partOf(properties[name]), isRequired: required.includes(name) }] as const,
  );
  const values = schema.items ?? schema.additionalProperties;
  return {
    fields: fields.length > 0 ? new Map(fields) : undefined,
    values: isRecord(values) ? partOf(values) : undefined,
    anyOf: [...anyOf, ...oneOf].map(partOf),
    allOf: [...allOf, $ref && targetOfPointer(root, $ref)].map(partOf),
  };
}

export function classLevel(type: Class, { options }: Part): Level {
  const storage = loadTransformStorage('A validation class');
  const fields = classFields(type, 'input', options).map(({ name, property, isRequired }) => {
    const nested = nestedTypeOf(type, property, storage);
    const schema = property.designType === Map ? [nested] : nested;
    return [name, { schema: property.isNested ? schema : undefined, options, isRequired }] as const;
  });
  return { fields: fields.length > 0 ? new Map(fields) : undefined };
}

/** Where Zod, Valibot and Yup keep their parts. Only some of their builds offer JSON Schema. */
interface Internals {
  readonly _zod?: {
    readonly def: Internals;
    readonly optin?: string;
    readonly innerType?: unknown;
  };
  readonly _def?: Internals;
  readonly spec?: { readonly optional?: boolean; readonly default?: unknown };
  readonly shape?: Readonly<Record<string, unknown>> | (() => unknown);
  readonly getter?: (input?: unknown) => unknown;
  readonly isOptional?: () => boolean;
  readonly [key: string]: unknown;
}

const KNOWN_VENDORS = new Set(['zod', 'valibot', 'yup']);
const KEYS_OF_VALUES = ['element', 'item', 'valueType', 'value', 'type'];
const KEYS_OF_WRAPPED = ['innerType', 'wrapped', 'schema', 'in', 'left', 'right'];
const VALIBOT_OPTIONALS = new Set<unknown>(['optional', 'exact_optional', 'nullish']);

export function standardLevel(schema: StandardSchema, { options }: Part): Level {
  const { vendor } = schema['~standard'];
  const partOf = (inner: unknown): Part => ({ schema: inner, options });
  const own = schema as unknown as Internals;
  const def = own._zod?.def ?? own._def ?? own;
  if (!KNOWN_VENDORS.has(vendor) || (def.type ?? def.typeName) === undefined) {
    if (!convertersOf(schema)) return levelByTrying(schema, options);
    return { allOf: [partOf(convert(schema, 'input', {}, () => undefined))] };
  }

  const schemasAt = (keys: readonly string[]): Part[] =>
    keys
      .flatMap((key) => def[key])
      .filter(isStandardSchema)
      .map(partOf);
  const shape =
    def.entries ?? def.fields ?? (typeof def.shape === 'function' ? def.shape() : def.shape);
  const fields = Object.entries(isRecord(shape) ? shape : {}).map(
    ([name, field]) =>
      [name, { ...partOf(field), isRequired: isRequiredField(field as Internals) }] as const,
  );
  return {
    fields: fields.length > 0 ? new Map(fields) : undefined,
    values: schemasAt(vendor === 'yup' ? ['innerType'] : KEYS_OF_VALUES)[0],
    anyOf: schemasAt(['options']),
    allOf: vendor === 'yup' ? [] : [...schemasAt(KEYS_OF_WRAPPED), partOf(def.getter?.())],
  };
}

function isRequiredField(field: Internals): boolean {
  if (field._zod) return field._zod.optin === undefined;
  if (field.spec) return !field.spec.optional && field.spec.default === undefined;
  if (field.isOptional) return !field.isOptional();
  return !VALIBOT_OPTIONALS.has(field.type) && field.fallback === undefined;
}

/** A validator that does not show its parts still says what an empty object lacks. */
function levelByTrying(schema: StandardSchema, options: ValidationOptions): Level {
  const fields = new Map<string, Field>();
  attempt(
    () =>
      andThen(schema['~standard'].validate({}), ({ issues = [] }) => {
        for (const step of issues.flatMap(({ path = [] }) => path.slice(0, 1))) {
          const name = String(typeof step === 'object' ? step.key : step);
          fields.set(name, { schema: undefined, options, isRequired: true });
        }
      }),
    () => undefined,
  );
  return { fields };
}
