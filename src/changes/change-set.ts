import type { Instances } from '../support/instances';
import type { AgeOf, Change, FieldsChange } from './change';
import type { ListedMiddleware, ReplyEdit, RequestEdit } from './edits';

/** The changes to each part of a request, oldest first. */
export type RequestChanges = Readonly<Record<FieldsChange['part'], readonly FieldsChange[]>>;

/** All that makes one route differ in one version. */
export interface ChangeSet {
  /** Oldest change first. */
  readonly changes: readonly Change[];
  readonly ageOf: AgeOf;
  /** Those that validation errors are followed back through. */
  readonly requestChanges: RequestChanges;
  /** Oldest change first. */
  readonly requestEdits: readonly (RequestEdit | ListedMiddleware)[];
  /** Newest change first. */
  readonly replyEdits: readonly ReplyEdit[];
  readonly statements: ReadonlySet<object>;
  readonly bindings: ReadonlyMap<unknown, unknown>;
  readonly instances: Instances;
}
