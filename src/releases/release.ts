import type { IncomingMessage } from 'node:http';
import type { Request } from 'express';
import type { Instances } from '../support/classes';
import { RequestSlot } from '../support/request-slot';
import type { Step } from '../support/steps';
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
export interface Release {
  /** Oldest change first. */
  readonly changes: readonly Change[];
  /** The version middleware, newest change first, as replies pass them. */
  readonly outbound: readonly VersionMiddleware[];
  readonly replyHooks: Readonly<Record<ReplyKind, readonly ReplyHook[]>>;
  readonly hasReplyHooks: boolean;
  readonly statements: ReadonlySet<object>;
  readonly bindings: ReadonlyMap<unknown, unknown>;
  readonly instances: Instances;
}

export function createRelease(changes: readonly Change[], instances: Instances): Release {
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
  return { changes, outbound, replyHooks, hasReplyHooks, statements, bindings, instances };
}

const releases = new RequestSlot<Release>('release');

/** The release of the route that serves the request. */
export function releaseOf(req: IncomingMessage): Release | undefined {
  return releases.get(req);
}

export function assignRelease(req: Request, release: Release): void {
  releases.set(req, release);
}
