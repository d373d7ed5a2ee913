import type { JsonSchema } from '../support/openapi-types';
import { groupBy } from '../support/values';
import type { Definition } from './definition';
import { mapSubschemas } from './subschemas';
import { parentsIn, type SchemaView } from './view';

/** Definitions with the same name and content. The first stands for all. */
export type Equals = readonly [Definition, ...Definition[]];

/**
 * Groups the definitions that a document cannot tell apart, such as the request and reply forms
 * of most classes. It starts from equal text, and splits a group until its members refer to the
 * same groups, so cycles need no special care.
 */
export function groupEquals(
  view: SchemaView,
  children: ReadonlyMap<Definition, readonly Definition[]>,
): Map<Definition, Equals> {
  const withoutTargets = (schema: JsonSchema): JsonSchema => {
    const copy = mapSubschemas(schema, withoutTargets, withoutTargets);
    return view.graph.targetOf(schema) ? { ...copy, $ref: '' } : copy;
  };
  const textOf = (definition: Definition): string =>
    JSON.stringify([definition.name, withoutTargets(view.bodyOf(definition))]);

  const groups = new Map<Definition, Equals>();
  const pending = new Set<Equals>();
  const settle = (group: Equals): void => {
    for (const member of group) groups.set(member, group);
    if (group.length > 1) pending.add(group);
  };
  groupBy(children.keys(), textOf).forEach(settle);

  const parents = parentsIn(children);
  const targetsOf = (definition: Definition): string =>
    String(children.get(definition)?.map((child) => groups.get(child)?.[0].id));
  for (const group of pending) {
    pending.delete(group);
    const parts = [...groupBy(group, targetsOf).values()];
    if (parts.length === 1) continue;
    parts.forEach(settle);
    // The first part keeps its first member, so only the parents of the others see a difference.
    for (const parent of parts
      .slice(1)
      .flat()
      .flatMap((member) => parents.get(member) ?? [])) {
      const affected = groups.get(parent);
      if (affected && affected.length > 1) pending.add(affected);
    }
  }
  return groups;
}
