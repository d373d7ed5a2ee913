import type { SchemaContext } from '../changes/object-edit';
import { editObjects, objectsAt } from '../schemas/edit-objects';
import type { Form } from '../schemas/definition';
import type { SchemaView } from '../schemas/view';

type Circumstances = Omit<SchemaContext, 'resolve' | 'describe' | 'objectsOf' | 'editObjects'>;

/** What a change needs in order to edit the schemas of `view`. */
export function schemaContext(
  view: SchemaView,
  circumstances: Circumstances,
  form: Form = circumstances.side === 'request' ? 'input' : 'output',
): SchemaContext {
  const options = { entersLists: false };
  return {
    ...circumstances,
    resolve: (schema) => view.resolve(schema),
    describe: (source) => view.graph.describe(source, form, circumstances.report),
    objectsOf: (schema) => objectsAt(view, schema, [], options),
    editObjects: (schema, edit) => editObjects(view, schema, edit, options),
  };
}
