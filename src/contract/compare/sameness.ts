import { mapSubschemas } from '../../schemas/subschemas';
import { cached } from '../../support/values';
import { referencesIn, type SchemaNode } from './nodes';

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
    const children = childrenOf(...twins.nodes)?.map((nodes) => twinsOf(...nodes, fresh));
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

/** What else must be the same for two nodes to be. Undefined if they differ themselves. */
function childrenOf(a: SchemaNode, b: SchemaNode): Twins['nodes'][] | undefined {
  // Nearly all schemas are spelled as they were, and then only their definitions may differ.
  if (JSON.stringify(a.schema) === JSON.stringify(b.schema)) {
    return referencesIn(a.schema).map(($ref) => [
      a.table.nodeOf({ $ref }),
      b.table.nodeOf({ $ref }),
    ]);
  }
  const [ours, theirs] = [outlineOf(a), outlineOf(b)];
  if (ours.text !== theirs.text) return undefined;
  return ours.children.map((child, at) => [child, theirs.children[at] ?? child]);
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
