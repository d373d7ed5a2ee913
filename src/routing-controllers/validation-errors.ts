import type { Request } from 'express';
import type { FieldsChange } from '../changes/change';
import { currentRun } from '../changes/current-run';
import { type FieldPath, valueAt } from '../changes/fields';
import { oldIssues, restoreFields } from '../changes/old-names';
import { copyAsJson } from '../support/json-copy';
import { isList, isRecord } from '../support/values';
import type { Issue } from '../validation/schema';

/** class-validator's `ValidationError`. */
interface ErrorNode {
  target?: unknown;
  value?: unknown;
  property?: string;
  children?: ErrorNode[];
  constraints?: Record<string, string>;
}

type Translate = (issue: Issue) => Issue[];

const INVALID = /^Invalid (?:(body)|quer(?:y|ies))/;
const MISSING = /(?<=^(?:(Body)|Query) parameter ")[^"]+(?=" is required)/;

/** Puts what routing-controllers' own validation says into the client's field names. */
export function restoreOldNames(error: unknown, req: Request): void {
  const run = currentRun.get(req);
  if (!run || !isRecord(error)) return;
  const message = String(error.message);
  const subject = (isList(error.errors) ? INVALID : MISSING).exec(message);
  const part: FieldsChange['part'] = subject?.[1] ? 'body' : 'query';
  const changes = run.changeSet.requestChanges[part];
  if (!subject || changes.length === 0) return;
  const translate: Translate = (issue) => oldIssues(issue, changes, req[part], run.shapes[part]);

  if (!isList(error.errors)) {
    const names = translate({ path: [subject[0]], message: '' }).map(({ path }) => path.join('.'));
    error.message = message.replace(MISSING, () => names.join('", "'));
    return;
  }
  const nodes = error.errors as ErrorNode[];
  const { paramName } = error;
  const root = typeof paramName === 'string' && paramName !== '' ? [paramName] : [];
  const validated = nodes[0]?.target ?? valueAt(req[part], root);
  const sent = copyAsJson(root[0] === undefined ? validated : { [root[0]]: validated });
  restoreFields(sent, changes, { version: req.apiVersion, req });

  const oldRoot = translate({ path: root, message: '' })[0]?.path ?? root;
  if (root.length > 0) error.paramName = oldRoot.join('.');
  error.errors = oldTree(nodes, root, oldRoot, translate, sent);
}

function hasValue({ value, children = [] }: ErrorNode): boolean {
  return value !== undefined || children.some(hasValue);
}

/** Builds the tree anew, since a field may have moved to another parent. */
function oldTree(
  nodes: readonly ErrorNode[],
  root: FieldPath,
  oldRoot: FieldPath,
  translate: Translate,
  sent: unknown,
): ErrorNode[] {
  const top: ErrorNode = { children: [] };
  const showsValues = nodes.some(hasValue);
  const nodeAt = (path: FieldPath, model: ErrorNode): ErrorNode => {
    const property = path.at(-1);
    if (property === undefined || path.join('.') === oldRoot.join('.')) return top;
    const parent = path.slice(0, -1);
    const siblings = (nodeAt(parent, model).children ??= []);
    const known = siblings.find((each) => each.property === property);
    if (known) return known;
    // The app's error handler may test for class-validator's ValidationError.
    const node = Object.assign(Object.create(Object.getPrototypeOf(model) as object) as ErrorNode, {
      ...(model.target !== undefined && { target: valueAt(sent, parent) }),
      ...(showsValues && { value: valueAt(sent, path) }),
      property,
      children: [],
    });
    siblings.push(node);
    return node;
  };
  const visit = (node: ErrorNode, parent: FieldPath): void => {
    const { property, constraints = {}, children = [], target, value, ...others } = node;
    if (property === undefined) {
      nodeAt(translate({ path: parent, message: '' })[0]?.path ?? parent, node).children?.push(
        node,
      );
      return;
    }
    const path = [...parent, property];
    for (const [name, message] of Object.entries(constraints)) {
      for (const issue of translate({ path, message })) {
        const old = Object.assign(nodeAt(issue.path, node), others);
        old.constraints = { ...old.constraints, [name]: issue.message };
      }
    }
    for (const child of children) visit(child, path);
  };
  for (const node of nodes) visit(node, root);
  return top.children ?? [];
}
