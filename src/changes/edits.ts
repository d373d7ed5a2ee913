import type { ServerResponse } from 'node:http';
import type { Request } from 'express';
import type { ValidationIssue } from '../errors/api-error';
import type { Step } from '../support/steps';
import type { MaybePromise } from '../support/promises';
import type { Reply } from './version-middleware';

// All that a running route knows of changes. It decides when each edit runs, and on what.

/** One step of bringing an old request up to date. */
export interface RequestEdit {
  /** What it changes. A hand-written hook may change `any` part. */
  readonly part: 'body' | 'query' | 'headers' | 'any';
  /** Equal for edits that do the same, so that a request which passes two routes gets one. */
  readonly key: unknown;
  /** Edits `req` in place. Issues, in the client's own names, refuse the request with 422. */
  readonly apply: (req: Request) => MaybePromise<readonly ValidationIssue[] | undefined>;
}

/** An Express middleware that `releases()` lists. It keeps its place among the edits. */
export interface ListedMiddleware {
  readonly part: 'middleware';
  readonly step: Step;
}

/** Edits `reply` in place, and may be async. */
export type ReplyHook = (reply: Reply, req: Request, copier: Copier) => unknown;

/** Copies a body between the steps of one edit. */
export interface Copier {
  readonly copy: (body: unknown) => unknown;
  /** Whether the body has long numbers, whose digits only a copy after each step keeps track of. */
  readonly isAlwaysDue: boolean;
}

/** One step of turning a reply into its old shape. */
export interface ReplyEdit {
  /** A hand-written hook may put the app's own objects into the body, so a copy follows it. */
  readonly isHandWritten: boolean;
  /** For a JSON reply whose status is 2xx at this step. */
  readonly response?: ReplyHook | undefined;
  /** For a JSON reply whose status is 400 or more at this step. */
  readonly error?: ReplyHook | undefined;
  /** For every reply, JSON or not. With 204, the body is dropped. */
  readonly status?: ((status: number) => number) | undefined;
  /** For every reply, just before its headers are sent. */
  readonly headers?: ((res: ServerResponse) => void) | undefined;
}
