import type { JsonSchema } from '../support/openapi-types';
import { omit } from '../support/values';
import { objectsAt } from './edit-objects';
import { COMBINATORS } from './subschemas';
import type { SchemaView } from './view';

/**
 * Closed objects under `allOf`, which Zod's `.and()` makes, refuse each other's fields, so nothing
 * would fit. Such a part is opened. If it has a name, it then stands inline.
 */
export function withJoinedObjectsOpened(view: SchemaView, schema: JsonSchema): JsonSchema {
  const { allOf = [] } = schema;
  if (allOf.length < 2) return schema;
  const objects = allOf.map((part) => objectsAt(view, part, [], { entersLists: false }));
  const parts = allOf.map((part, at) => {
    const theirs = objects.filter((_, other) => other !== at).flat();
    return objects[at]?.some((object) => refusesAny(object, theirs)) ? opened(view, part) : part;
  });
  return { ...schema, allOf: parts };
}

function refusesAny(
  { additionalProperties, properties = {} }: JsonSchema,
  others: readonly JsonSchema[],
): boolean {
  const names = others.flatMap((other) => Object.keys(other.properties ?? {}));
  return additionalProperties === false && names.some((name) => !Object.hasOwn(properties, name));
}

function opened(
  view: SchemaView,
  part: JsonSchema,
  enclosing: readonly unknown[] = [],
): JsonSchema {
  if (part.$ref !== undefined && enclosing.includes(part.$ref)) return part;
  const body = view.resolve(part);
  const own = omit(body, body.additionalProperties === false ? ['additionalProperties'] : []);
  for (const keyword of COMBINATORS)
    if (body[keyword])
      own[keyword] = body[keyword].map((each) => opened(view, each, [...enclosing, part.$ref]));
  // Its mapping names the closed members.
  return omit(own, ['discriminator']);
}
