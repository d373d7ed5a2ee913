import type { FieldsChange } from '../changes/change';
import type { FieldPath } from '../changes/fields';
import { EACH_VALUE } from '../changes/locator';
import type { RoutePath } from '../paths/route-path';
import { objectsAt } from '../schemas/edit-objects';
import type { SchemaView } from '../schemas/view';
import { isJsonType } from '../support/media-type';
import type { JsonSchema, OpenApiOperation } from '../support/openapi-types';
import { placeOfStatus, type Place } from './operation-schemas';

/** Whether the schemas of a route have the field that one of its changes names. */
export interface FieldMatch {
  readonly isFound: boolean;
  /** Whether a body that it applies to has no schema, and so may have the field. */
  readonly isUnsure: boolean;
  /** For each schema that lacks it: the first name that is missing, and the names that are there. */
  readonly misses: readonly Miss[];
}

export interface Miss {
  readonly name: string;
  readonly known: readonly string[];
}

type Outcome = 'found' | 'unsure' | Miss;

/** An operation as it is just after a change. */
interface Moment {
  readonly operation: OpenApiOperation;
  readonly view: SchemaView;
  readonly doubtful: ReadonlyMap<Place, unknown>;
}

const METHODS_WITH_BODY = ['POST', 'PUT', 'PATCH'];

export function takesBody({ methods }: RoutePath): boolean {
  return methods.some((method) => METHODS_WITH_BODY.includes(method));
}

export function matchField(change: FieldsChange, moment: Moment, routePath: RoutePath): FieldMatch {
  const { operation, view, doubtful } = moment;
  const [field = []] = change.edit.newFields;
  const inBodies = (
    place: Place,
    schemas: JsonSchema[],
    paths: readonly FieldPath[] = [],
  ): Outcome[] =>
    paths.flatMap((path) => {
      if (schemas.length === 0 || doubtful.has(place)) return 'unsure';
      return schemas.map((schema) => lookUp(view, schema, [...path, ...field]));
    });

  const { parameters = [], requestBody, responses } = operation;
  const inQuery = parameters.filter((each) => each.in === 'query');
  const query = {
    properties: Object.fromEntries(inQuery.map(({ name, schema = {} }) => [name, schema])),
  };
  const sent = Object.values(requestBody?.content ?? {}).map(({ schema = {} }) => schema);
  const successes = Object.entries(responses).filter(
    ([status]) => placeOfStatus(status) === 'success',
  );
  const replies = successes
    .flatMap(([, { content = {} }]) => Object.entries(content))
    .flatMap(([type, { schema = {} }]) => (isJsonType(type) ? [schema] : []));

  const outcomes: Outcome[] = [];
  if (change.part === 'query')
    outcomes.push(
      ...inBodies('parameter', inQuery.length > 0 ? [query] : [], change.request?.paths),
    );
  else if (takesBody(routePath) || requestBody)
    outcomes.push(...inBodies('body', sent, change.request?.paths));
  if (successes.some(([status]) => status !== '204'))
    outcomes.push(...inBodies('success', replies, change.response?.paths));
  return {
    isFound: outcomes.includes('found'),
    isUnsure: outcomes.includes('unsure'),
    misses: outcomes.filter((each) => typeof each === 'object'),
  };
}

function lookUp(view: SchemaView, schema: JsonSchema, path: FieldPath): Outcome {
  for (const [depth, name] of path.entries()) {
    if (name === EACH_VALUE) continue;
    const objects = objectsAt(view, schema, path.slice(0, depth));
    const known = objects.flatMap(({ properties = {} }) => Object.keys(properties));
    if (known.includes(name)) continue;
    const isMap = objects.some(({ additionalProperties: other }) => other);
    return known.length === 0 || isMap ? 'unsure' : { name, known };
  }
  return 'found';
}
