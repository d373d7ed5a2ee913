import type { Request } from 'express';
import type { Instances } from '../support/classes';
import type { Step } from '../support/steps';
import { andThen, type MaybePromise } from '../support/values';
import type { ListedMiddleware, ReplyEdit, RequestEdit } from './edits';
import { isFieldChange } from './field-change';
import { type ReplyHook, replyHooksOf, type ReplyKind } from './reply-hooks';
import type { VersionMiddleware } from './version-middleware';

/** An entry of `releases()`, checked and built. */
export type Change = { readonly name: string } & (
  | { readonly kind: 'hooks'; readonly middleware: VersionMiddleware }
  | { readonly kind: 'middleware'; readonly step: Step }
  | { readonly kind: 'statement'; readonly statement: object }
  | { readonly kind: 'binding'; readonly token: unknown; readonly replacement: unknown }
);

/** All that makes one route differ in one version. */
export interface ChangeSet {
  /** Oldest change first. */
  readonly changes: readonly Change[];
  /** The version middleware, newest change first, as replies pass them. */
  readonly outbound: readonly VersionMiddleware[];
  readonly replyHooks: Readonly<Record<ReplyKind, readonly ReplyHook[]>>;
  readonly hasReplyHooks: boolean;
  /** Oldest change first. */
  readonly requestEdits: readonly (RequestEdit | ListedMiddleware)[];
  /** Newest change first. */
  readonly replyEdits: readonly ReplyEdit[];
  readonly statements: ReadonlySet<object>;
  readonly bindings: ReadonlyMap<unknown, unknown>;
  readonly instances: Instances;
}

export function createChangeSet(changes: readonly Change[], instances: Instances): ChangeSet {
  const outbound: VersionMiddleware[] = [];
  const statements = new Set<object>();
  const bindings = new Map<unknown, unknown>();
  // Newest first, so that the oldest binding of a token is the one that stays.
  for (const change of changes.toReversed()) {
    if (change.kind === 'hooks') outbound.push(change.middleware);
    if (change.kind === 'statement') statements.add(change.statement);
    if (change.kind === 'binding') bindings.set(change.token, change.replacement);
  }
  const replyHooks = replyHooksOf(outbound);
  const hasReplyHooks = replyHooks.response.length + replyHooks.error.length > 0;
  return {
    changes,
    outbound,
    replyHooks,
    hasReplyHooks,
    requestEdits: changes.flatMap(requestEditOf),
    replyEdits: outbound.flatMap(replyEditOf),
    statements,
    bindings,
    instances,
  };
}

function requestEditOf(
  change: Change,
  at: number,
  all: readonly Change[],
): RequestEdit | ListedMiddleware | [] {
  if (change.kind === 'middleware') return { part: 'middleware', step: change.step };
  if (change.kind !== 'hooks' || !change.middleware.request) return [];
  const { middleware, name } = change;
  const apply = (req: Request): MaybePromise<undefined> =>
    andThen(middleware.request?.(req), () => undefined);
  if (!isFieldChange(middleware)) return { part: 'any', key: change, apply };
  const repeats = all.slice(0, at).filter((earlier) => earlier.name === name).length;
  const key =
    middleware.edit.kind === 'renamed'
      ? JSON.stringify([name, middleware.requestPath, repeats])
      : change;
  return { part: 'body', key, apply };
}

function replyEditOf(middleware: VersionMiddleware): ReplyEdit | [] {
  const [response, error] = [
    middleware.response?.bind(middleware),
    middleware.error?.bind(middleware),
  ];
  return (response ?? error) ? { isHandWritten: !isFieldChange(middleware), response, error } : [];
}
