import type { Request } from 'express';
import { copyAsJson } from '../support/json-copy';
import { oldNamesOf } from '../changes/old-names';
import { changeSetOf } from '../run/current-changes';
import { isList, isRecord } from '../support/values';

interface ErrorNode {
  property?: string;
  target?: unknown;
  value?: unknown;
  constraints?: Record<string, string>;
  children?: ErrorNode[];
}

/** Puts the `errors` of routing-controllers' own body validation into the client's field names. */
export function restoreOldNames(error: unknown, req: Request): void {
  const changeSet = changeSetOf(req);
  const isAboutBody =
    isRecord(error) && isList(error.errors) && /^Invalid body/.test(String(error.message));
  if (!changeSet || !isAboutBody || oldNamesOf(changeSet).isEmpty) return;
  const names = oldNamesOf(changeSet);

  const prototype = Object.getPrototypeOf((error.errors as unknown[])[0] ?? {}) as object;
  const restore = (node: ErrorNode, parent: readonly string[]): void => {
    if (node.property === undefined) return;
    // The app's error handler may test for class-validator's ValidationError.
    Object.setPrototypeOf(node, prototype);
    const path = [...parent, node.property];
    names.restore(node.target, parent);
    names.restore(node.value, path);
    node.property = names.translate({ path, message: '' }).path.at(-1);
    for (const [name, message] of Object.entries(node.constraints ?? {})) {
      node.constraints = {
        ...node.constraints,
        [name]: names.translate({ path, message }).message,
      };
    }
    for (const child of node.children ?? []) restore(child, path);
  };
  const nodes = copyAsJson(error.errors) as ErrorNode[];
  const root = typeof error.paramName === 'string' ? [error.paramName] : [];
  for (const node of nodes) restore(node, root);
  error.errors = nodes;
}
