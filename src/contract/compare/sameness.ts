import { mapSubschemas } from '../../schemas/subschemas';
import { cached } from '../../support/values';
import type { SchemaNode } from './nodes';

interface Outline {
  /** The schema's own keywords, with a blank for each subschema. */
  readonly text: string;
  readonly children: readonly SchemaNode[];
}

interface Twins {
  readonly nodes: readonly [SchemaNode, SchemaNode];
  readonly parents: Twins[];
  isSame: boolean;
}

const outlines = new WeakMap<SchemaNode, Outline>();
const known = new WeakMap<SchemaNode, Map<SchemaNode, Twins>>();

/** Whether two schemas say the same, to any depth, whatever their definitions are called. */
export function isSame(a: SchemaNode, b: SchemaNode): boolean {
  const fresh: Twins[] = [];
  const root = twinsOf(a, b, fresh);
  const different: Twins[] = [];

  // Both lists grow as they are read, so that a long chain of schemas needs no deep stack.
  for (const twins of fresh) {
    const [ours, theirs] = [outlineOf(twins.nodes[0]), outlineOf(twins.nodes[1])];
    const children =
      ours.text === theirs.text
        ? ours.children.map((child, at) => twinsOf(child, theirs.children[at] ?? child, fresh))
        : undefined;
    if (children?.every((child) => child.isSame)) {
      for (const child of children) child.parents.push(twins);
    } else {
      twins.isSame = false;
      different.push(twins);
    }
  }
  for (const { parents } of different) {
    for (const parent of parents) {
      if (parent.isSame) different.push(parent);
      parent.isSame = false;
    }
  }
  return root.isSame;
}

function twinsOf(a: SchemaNode, b: SchemaNode, fresh: Twins[]): Twins {
  const ofA = cached(known, a, () => new Map());
  return cached(ofA, b, () => {
    const twins: Twins = { nodes: [a, b], parents: [], isSame: true };
    if (a !== b) fresh.push(twins);
    return twins;
  });
}

function outlineOf(node: SchemaNode): Outline {
  return cached(outlines, node, () => {
    const { schema, table } = node;
    const children: SchemaNode[] = [];
    const own = mapSubschemas(schema, (subschema) => {
      children.push(table.nodeOf(subschema));
      return {};
    });
    if (schema.$ref === undefined) return { text: JSON.stringify(own), children };
    children.push(table.nodeOf(table.definitionAt(schema.$ref)));
    return { text: JSON.stringify({ ...own, $ref: '' }), children };
  });
}
