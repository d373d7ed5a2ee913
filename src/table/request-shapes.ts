import { bindSchema } from '../changes/bind';
import type { ChangeSet } from '../changes/change-set';
import type { Action, RouteDeclaration, Signature } from '../routes/declaration';
import { type RequestShapes, Shape, type ShapeSource } from '../schemas/shape';
import type { ValidationOptions } from '../validation/options';
import type { RequestSchemas } from '../validation/schema';

export interface DeclaredSchemas {
  readonly declaration: RouteDeclaration;
  readonly action: Action;
  readonly signature: Signature | undefined;
  readonly schemas: RequestSchemas;
  readonly changeSet: ChangeSet;
}

const NO_SHAPES: RequestShapes = { body: undefined, query: undefined };

/** What the changes may ask about a route's schemas. Nothing is read before they do. */
export function requestShapesOf(
  declared: DeclaredSchemas,
  options: ValidationOptions,
): RequestShapes {
  if (declared.changeSet.requestEdits.length === 0) return NO_SHAPES;
  return {
    body: new Shape(() => sourcesOf('body', declared, options)),
    query: new Shape(() => sourcesOf('query', declared, options)),
  };
}

function sourcesOf(
  part: keyof RequestShapes,
  { declaration, action, signature, schemas, changeSet }: DeclaredSchemas,
  options: ValidationOptions,
): ShapeSource[] {
  const { requestBody } = { ...declaration.description, ...action.description };
  const described = part === 'body' ? Object.values(requestBody?.content ?? {}) : [];
  const inputs = signature?.inputs.filter((input) => input.in === part) ?? [];
  return [
    { schema: schemas[part], options },
    ...described.map(({ schema }) => ({ schema: bindSchema(schema, changeSet), options })),
    ...inputs.map(({ name, type, required, validation }) => ({
      schema: validation && type,
      options: validation ?? options,
      field: name === undefined ? undefined : { name, isRequired: required },
    })),
  ];
}
