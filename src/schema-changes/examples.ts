import type { FieldsChange } from '../changes/change';
import { deleteField, fieldOf, type Fields, isFields } from '../changes/fields';
import type { DownContext, ObjectEdit } from '../changes/object-edit';
import type { Revision, SchemaView } from '../schemas/view';
import { copyAsJson } from '../support/json-copy';
import type { JsonSchema } from '../support/openapi-types';
import { cached, isList, omit, toList, unique } from '../support/values';
import { layoutOf } from './layout';
import { Places } from './places';
import { Walkers } from './walkers';

const KEYWORDS = ['example', 'examples', 'default'];

// Only the app's code asks for the client, and that must not run on made-up values.
const CONTEXT = { remove: deleteField, hadField: () => undefined } as unknown as DownContext;

/** By the view just before a change. */
const walkers = new WeakMap<SchemaView, Walkers>();

/** Gives a changed object's own examples and default, which `old` has from `current`, their old shape. */
export function withOwnSamples(old: JsonSchema, current: JsonSchema, edit: ObjectEdit): JsonSchema {
  if (old === current) return old;
  const stale = samplesIn(old).filter((keyword) => old[keyword] === current[keyword]);
  return withOldSamples(old, stale, edit, (value) => toList(value).filter(isFields));
}

/** The same for the changed objects that lie inside those of any schema. `changes` are oldest first. */
export function withInnerSamples(
  schema: JsonSchema,
  current: SchemaView,
  changes: readonly (Revision & { readonly change: FieldsChange })[],
): JsonSchema {
  if (samplesIn(schema).length === 0) return schema;
  const roots = [layoutOf(current.graph, schema)];
  let view = current;
  return changes.reduceRight((edited, change) => {
    view = view.before(change);
    const finder = cached(
      walkers,
      view,
      () => new Walkers(new Places(view.newer, (each) => change.concerns(each))),
    );
    const find = (value: unknown): Fields[] => unique(finder.find(roots, value).objects);
    return withOldSamples(edited, samplesIn(edited), change.change.edit, find);
  }, schema);
}

/** The keywords of a schema that show a value with an object in it. */
function samplesIn(schema: JsonSchema): string[] {
  const hasObject = (value: unknown): boolean =>
    isList(value) ? value.some(hasObject) : isFields(value);
  return KEYWORDS.filter((keyword) => hasObject(schema[keyword]));
}

/**
 * Gives the objects that `find` picks from a schema's examples and default their shape before an
 * edit. Where that would take the app's own code, the example goes. So does a default whose value
 * is known to be wrong.
 */
function withOldSamples(
  schema: JsonSchema,
  keywords: readonly string[],
  edit: ObjectEdit,
  find: (value: unknown) => readonly Fields[],
): JsonSchema {
  const isConverted = (object: Fields): boolean =>
    edit.rebuildsValue === true &&
    edit.newFields.some(([name = '']) => fieldOf(object, name) !== undefined);

  return keywords.reduce((edited, keyword) => {
    const copy = copyAsJson(schema[keyword]);
    const objects = (keyword === 'examples' ? toList(copy) : [copy]).flatMap(find);
    if (objects.length === 0) return edited;
    if (edit.appCode) return keyword === 'default' ? edited : omit(edited, [keyword]);
    if (objects.some(isConverted)) return omit(edited, [keyword]);
    for (const object of objects) edit.down?.(object, CONTEXT);
    return { ...edited, [keyword]: copy };
  }, schema);
}
