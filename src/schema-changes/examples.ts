import { deleteField, isFields } from '../changes/fields';
import type { DownContext, ObjectEdit } from '../changes/object-edit';
import { copyAsJson } from '../support/json-copy';
import type { JsonSchema } from '../support/openapi-types';
import { isList, omit } from '../support/values';

const KEYWORDS = ['example', 'examples'];

/**
 * Gives the examples that `old` has taken over from `current` their old shape. They are dropped
 * where that would take the app's own code, which must not run on made-up values.
 */
export function withOldExamples(
  old: JsonSchema,
  current: JsonSchema,
  edit: ObjectEdit,
): JsonSchema {
  const stale = KEYWORDS.filter((key) => key in old && old[key] === current[key]);
  if (old === current || stale.length === 0) return old;
  if (edit.appCode || edit.rebuildsValue) return omit(old, stale);

  // Only the app's code asks for the client.
  const context = { remove: deleteField, hadField: () => undefined } as unknown as DownContext;
  const oldOf = (example: unknown): unknown => {
    if (isList(example)) return example.map(oldOf);
    if (isFields(example)) edit.down?.(example, context);
    return example;
  };
  return { ...old, ...Object.fromEntries(stale.map((key) => [key, oldOf(copyAsJson(old[key]))])) };
}
