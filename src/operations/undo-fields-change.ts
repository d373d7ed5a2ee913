import type { FieldsChange } from '../changes/change';
import type { Locator } from '../changes/locator';
import type { SchemaContext } from '../changes/object-edit';
import { conditionalsOf } from '../changes/schema-edits';
import type { Form, Report } from '../schemas/definition';
import { editObjects } from '../schemas/edit-objects';
import type { SchemaView } from '../schemas/view';
import { isJsonType } from '../support/media-type';
import type { JsonSchema, OpenApiOperation, OpenApiParameter } from '../support/openapi-types';
import { unique } from '../support/values';
import { mapSchemas } from './operation-schemas';
import { schemaContext } from './schema-context';

export interface UndoContext {
  readonly view: SchemaView;
  readonly report: Report;
  /** The `old lock` is one of format 1. */
  readonly purpose: SchemaContext['purpose'] | 'old lock';
  readonly isPatch: boolean;
}

/** An operation as it was before one of the route's own ready-made changes. */
export function beforeFieldsChange(
  operation: OpenApiOperation,
  { edit, part, request, response }: FieldsChange,
  { view, report, purpose, isPatch }: UndoContext,
): OpenApiOperation {
  let form: Form | undefined;
  if (part === 'query') form = 'parameter';
  // Format 1 held the schema of a removed field in its reply form, in a request too.
  else if (purpose === 'old lock' && edit.newFields.length === 0 && edit.oldFields.length > 0)
    form = 'output';

  const undo = (schema: JsonSchema, side: SchemaContext['side'], locator?: Locator): JsonSchema => {
    const circumstances = {
      side,
      purpose: purpose === 'old lock' ? 'lock' : purpose,
      isPatch: isPatch && side === 'request' && part === 'body',
      isBySchema: false,
      report,
      unworkable: report,
    };
    const context = schemaContext(view, circumstances, form);
    // Format 1 held conditions as they were written.
    const conditionals = purpose === 'old lock' ? undefined : conditionalsOf(edit, context);
    return (locator?.paths ?? []).reduce(
      (edited, path) =>
        editObjects(view, edited, (object) => edit.oldSchema(object, context), {
          path,
          conditionals,
        }),
      schema,
    );
  };

  if (part === 'query') {
    const { move } = edit;
    const isRenamed = (name: string): boolean => move?.old.length === 1 && move.old[0] === name;
    const currentName = (name: string): string =>
      (isRenamed(name) && move?.current.join('.')) || name;
    return withQueryEdited(operation, (query) => undo(query, 'request', request), currentName);
  }
  return mapSchemas(operation, (schema, place, mediaType) => {
    if (place === 'body') return undo(schema, 'request', request);
    return place === 'success' && isJsonType(mediaType) ? undo(schema, 'reply', response) : schema;
  });
}

/** Edits the query's parameters as the properties of one object. */
function withQueryEdited(
  operation: OpenApiOperation,
  edit: (query: JsonSchema) => JsonSchema,
  currentName: (name: string) => string,
): OpenApiOperation {
  const all = operation.parameters ?? [];
  const current = new Map(
    all.filter((each) => each.in === 'query').map((each) => [each.name, each]),
  );
  const query = {
    type: 'object',
    properties: Object.fromEntries([...current].map(([name, { schema = {} }]) => [name, schema])),
    required: [...current.keys()].filter((name) => current.get(name)?.required),
  };
  const edited = edit(query);
  if (edited === query) return operation;

  const { properties = {}, required = [] } = edited;
  const old = unique([...Object.keys(properties), ...required]).map((name): OpenApiParameter => {
    const { content, ...fields } = current.get(currentName(name)) ?? { content: undefined };
    const schema = properties[name] ?? {};
    const isAsWritten = content !== undefined && Object.keys(schema).length === 0;
    return {
      ...fields,
      name,
      in: 'query',
      required: required.includes(name),
      ...(isAsWritten ? { content } : { schema }),
    };
  });
  return { ...operation, parameters: [...all.filter((each) => each.in !== 'query'), ...old] };
}
