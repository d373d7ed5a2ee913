import type { Ajv2020, ErrorObject } from 'ajv/dist/2020';
import { COMPONENT_PREFIX } from '../../schemas/components';
import { mapSubschemas } from '../../schemas/subschemas';
import type { JsonSchema } from '../../support/openapi-types';
import { peerError } from '../../support/peers';
import { cached, groupBy, omit } from '../../support/values';
import { undeclaredFields } from './undeclared-fields';

/** One way in which a reply does not fit its schema. */
export interface ReplyIssue {
  /** Dotted, such as `items.0.quantity`; empty for the body as a whole. */
  readonly path: string;
  /** What the schema asks for there. */
  readonly message: string;
}

export type ReplyValidator = (value: unknown) => ReplyIssue[];

const MAX_ISSUES = 20;
const UNDECLARED = 'is not declared in the schema';

export function loadAjv(): typeof Ajv2020 {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- optional, so loaded on use
    return (require('ajv/dist/2020') as { default: typeof Ajv2020 }).default;
  } catch (error) {
    throw peerError(error, 'ajv@8', 'checkReplies()');
  }
}

/** Makes validators for the schemas of one document, whose components these are. */
export function validatorsFor(
  Ajv: typeof Ajv2020,
  components: Readonly<Record<string, JsonSchema>>,
): (schema: JsonSchema) => ReplyValidator {
  const ajv = new Ajv({
    allErrors: true,
    strict: false,
    validateSchema: false,
    validateFormats: false,
    ownProperties: true,
    multipleOfPrecision: 9,
    inlineRefs: false,
    code: { regExp: Object.assign(toRegExp, { code: 'toRegExp' }), optimize: false },
  });
  const isWriteOnly = ({ writeOnly, $ref = '' }: JsonSchema = {}): boolean =>
    writeOnly === true || components[$ref.slice(COMPONENT_PREFIX.length)]?.writeOnly === true;
  const definitions = new Map(
    Object.entries(components).map(([name, schema]) => [idOf(name), forAjv(schema, isWriteOnly)]),
  );
  for (const [id, schema] of definitions) ajv.addSchema(schema, id);

  const validators = new Map<JsonSchema, ReplyValidator>();
  const context = {
    resolve: ($ref: string) => definitions.get($ref),
    fits: (schema: JsonSchema, value: unknown): boolean => ajv.compile(schema)(value),
    toRegExp,
  };
  return (described) =>
    cached(validators, described, () => {
      const schema = forAjv(described, isWriteOnly);
      return function validateReply(value) {
        const validate = ajv.compile(schema);
        const errors = validate(value) ? [] : (validate.errors ?? []);
        const issues = [
          ...undeclaredFields(value, schema, context).map((path) => ({
            path,
            message: UNDECLARED,
          })),
          ...errors.map(issueOf),
        ];
        return [...groupBy(issues, ({ path, message }) => `${path} ${message}`).values()]
          .slice(0, MAX_ISSUES)
          .map(([first]) => first);
      };
    });
}

function idOf(name: string): string {
  return `component:/${name}`;
}

/** Says in JSON Schema what OpenAPI means by `nullable` and `writeOnly`. */
function forAjv(original: JsonSchema, isWriteOnly: (schema?: JsonSchema) => boolean): JsonSchema {
  const schema = mapSubschemas(omit(original, ['nullable', 'id', '$async']), (each) =>
    forAjv(each, isWriteOnly),
  );
  if (schema.$ref !== undefined) schema.$ref = idOf(schema.$ref.slice(COMPONENT_PREFIX.length));
  const { properties, required } = original;
  const hidden = Object.keys(properties ?? {}).filter((name) => isWriteOnly(properties?.[name]));
  if (hidden.length > 0) {
    const refused = Object.fromEntries(hidden.map((name) => [name, false]));
    schema.properties = Object.assign(schema.properties ?? {}, refused);
    if (required) schema.required = required.filter((name) => !hidden.includes(name));
  }
  return original.nullable === true ? { if: { type: 'null' }, else: schema } : schema;
}

/** Some patterns, such as `\-`, are valid only without the flag `u`. */
function toRegExp(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'u');
  } catch {
    return new RegExp(pattern);
  }
}

/** Ajv's messages quote the schema, and never the data. */
function issueOf({
  instancePath,
  keyword,
  params,
  message = 'is not valid',
}: ErrorObject): ReplyIssue {
  const steps = instancePath
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  const { missingProperty, additionalProperty, unevaluatedProperty } = params as Partial<
    Record<string, string>
  >;
  const at = (field?: string): string =>
    [...steps, ...(field === undefined ? [] : [field])].join('.');
  const extra = additionalProperty ?? unevaluatedProperty;
  if (extra !== undefined) return { path: at(extra), message: UNDECLARED };
  if (keyword === 'required') return { path: at(missingProperty), message: 'is missing' };
  return { path: at(), message: keyword === 'false schema' ? 'must not be sent' : message };
}
