import type { Change } from '../changes/change';
import type { VersionMiddleware } from '../changes/version-middleware';
import { ConfigError, messageOf } from '../errors/config-error';
import type { Report } from '../schemas/definition';
import { Draft } from '../schemas/draft';
import type { Revision, SchemaView } from '../schemas/view';
import { nameOf } from '../support/classes';
import type { OpenApiOperation } from '../support/openapi-types';
import type { Place } from './operation-schemas';
import { beforeFieldsChange, type UndoContext } from './undo-fields-change';

export type Purpose = UndoContext['purpose'];

interface Circumstances extends Pick<UndoContext, 'purpose' | 'isPatch'> {
  /** Such as `GET /orders`. */
  readonly label: string;
}

const PLACES_OF_HOOKS = [
  ['request', 'body'],
  ['response', 'success'],
  ['error', 'failure'],
] as const;

/** Takes an operation from its current shape to an older one, newest change first. */
export class Rewind {
  /** As far as it is known. */
  operation: OpenApiOperation;
  /** What the operation's references point to. */
  view: SchemaView;
  /** Where a middleware without an `openapi` hook may have made the schemas untrue, with its name. */
  readonly doubtful = new Map<Place, string>();
  readonly gaps = new Set<string>();
  readonly #circumstances: Circumstances;
  readonly #report: Report = (gap) => this.gaps.add(gap);

  constructor(operation: OpenApiOperation, view: SchemaView, circumstances: Circumstances) {
    this.operation = operation;
    this.view = view;
    this.#circumstances = circumstances;
  }

  undo(change: Change | Revision): void {
    const { operation, view } = this;
    if (!('kind' in change)) this.view = view.before(change);
    else if (change.kind === 'head') this.operation = change.edit.oldOperation(operation);
    else if (change.kind === 'hooks') this.#undoHooks(change.middleware);
    else if (change.kind === 'fields') {
      const context = { ...this.#circumstances, view, report: this.#report };
      this.operation = beforeFieldsChange(operation, change, context);
    }
  }

  #undoHooks(middleware: VersionMiddleware): void {
    const name = nameOf(middleware.constructor);
    if (!middleware.openapi) {
      for (const [hook, place] of PLACES_OF_HOOKS)
        if (hook in middleware) this.doubtful.set(place, name);
      this.#report(`${name} has no openapi hook, so what it changes is not described.`);
      return;
    }
    const draft = new Draft(this.view);
    const copy = draft.open(this.operation) as OpenApiOperation;
    try {
      middleware.openapi(copy);
      this.operation = draft.close(copy) as OpenApiOperation;
    } catch (cause) {
      throw new ConfigError(
        'release_entry_invalid',
        `The openapi hook of ${name} failed on ${this.#circumstances.label}: ${messageOf(cause)}. Make it work for each route that it applies to.`,
        { cause },
      );
    }
  }
}
