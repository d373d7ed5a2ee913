import type { Ajv2020, ErrorObject } from 'ajv/dist/2020';
import { COMPONENT_PREFIX } from '../../schemas/components';
import { mapSubschemas } from '../../schemas/subschemas';
import type { JsonSchema } from '../../support/openapi-types';
import { peerError } from '../../support/peers';
import { cached, groupBy, omit } from '../../support/values';
import type { ReplyIssue } from './reply-issue';
import { undeclaredFields } from './undeclared-fields';
import { useNearestMember } from './unions';

export type ReplyValidator = (value: unknown) => ReplyIssue[];

type Components = Readonly<Record<string, JsonSchema>>;

const MAX_ISSUES = 20;
const UNDECLARED = 'is not declared in the schema';
/** Ends the name of a closed component's twin that allows other fields. */
const OPENED = '~opened';
const AJV_OPTIONS = {
  allErrors: true,
  strict: false,
  validateSchema: false,
  validateFormats: false,
  ownProperties: true,
  multipleOfPrecision: 9,
  inlineRefs: false,
  code: { regExp: Object.assign(toRegExp, { code: 'toRegExp' }), optimize: false },
};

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
  components: Components,
): (schema: JsonSchema) => ReplyValidator {
  const definitions = new Map(
    Object.entries(components).flatMap(([name, component]) => {
      const schema = forAjv(component, components);
      const own = [idOf(name), schema] as const;
      if (component.additionalProperties !== false) return [own];
      return [
        own,
        [idOf(name + OPENED), forAjv(opened(component, components), components)] as const,
      ];
    }),
  );
  // Only Ajv's own unions tell `unevaluatedProperties` which fields they have seen.
  const hasUnevaluated = (value: object): boolean => JSON.stringify(value).includes('"unevaluated');
  const isInComponents = hasUnevaluated(components);
  const instances = new Map<boolean, Ajv2020>();
  const ajvFor = (schema: JsonSchema): Ajv2020 => {
    const keepsUnions = isInComponents || hasUnevaluated(schema);
    return cached(instances, keepsUnions, () => {
      const ajv = new Ajv(AJV_OPTIONS);
      if (!keepsUnions) useNearestMember(ajv);
      for (const [id, definition] of definitions) ajv.addSchema(definition, id);
      return ajv;
    });
  };

  const validators = new Map<JsonSchema, ReplyValidator>();
  return (described) =>
    cached(validators, described, () => {
      const schema = forAjv(described, components);
      let ajv: Ajv2020 | undefined;
      return (value) => issuesOf(value, schema, (ajv ??= ajvFor(schema)), definitions);
    });
}

function issuesOf(
  value: unknown,
  schema: JsonSchema,
  ajv: Ajv2020,
  definitions: ReadonlyMap<string, JsonSchema>,
): ReplyIssue[] {
  const validate = ajv.compile(schema);
  const errors = validate(value) ? [] : (validate.errors ?? []);
  const undeclared = undeclaredFields(value, schema, {
    resolve: ($ref) => definitions.get($ref),
    fits: (member, part) => ajv.compile(member)(part),
    toRegExp,
  });
  const issues = [
    ...undeclared.map((path) => ({ path, message: UNDECLARED })),
    ...errors.slice(0, MAX_ISSUES).map(issueOf),
  ];
  return [...groupBy(issues, ({ path, message }) => `${path} ${message}`).values()]
    .slice(0, MAX_ISSUES)
    .map(([first]) => first);
}

function idOf(name: string): string {
  return `component:/${name}`;
}

function targetOf({ $ref }: JsonSchema, components: Components): JsonSchema | undefined {
  return $ref === undefined ? undefined : components[$ref.slice(COMPONENT_PREFIX.length)];
}

/** Says in JSON Schema what OpenAPI means by `nullable` and `writeOnly`. */
function forAjv(original: JsonSchema, components: Components): JsonSchema {
  const { properties, required, allOf = [] } = original;
  const own = omit(original, ['nullable', 'id', '$async']);
  if (allOf.length > 1) own.allOf = allOf.map((part) => opened(part, components));
  const schema = mapSubschemas(own, (each) => forAjv(each, components));
  if (schema.$ref !== undefined) schema.$ref = idOf(schema.$ref.slice(COMPONENT_PREFIX.length));

  const hidden = Object.entries(properties ?? {})
    .filter(([, field]) => [field, targetOf(field, components)].some((each) => each?.writeOnly))
    .map(([name]) => name);
  if (hidden.length > 0) {
    const refused = Object.fromEntries(hidden.map((name) => [name, false]));
    schema.properties = Object.assign(schema.properties ?? {}, refused);
    if (required) schema.required = required.filter((name) => !hidden.includes(name));
  }
  return original.nullable === true ? { if: { type: 'null' }, else: schema } : schema;
}

/**
 * Closed objects under `allOf`, which Zod's `.and()` makes, would refuse each other's fields.
 * `undeclaredFields()` still finds a field that none of them has.
 */
function opened(part: JsonSchema, components: Components): JsonSchema {
  if (part.additionalProperties === false) return omit(part, ['additionalProperties']);
  const isClosed = targetOf(part, components)?.additionalProperties === false;
  return isClosed ? { ...part, $ref: `${String(part.$ref)}${OPENED}` } : part;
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
