import type { Request } from 'express';
import { blank, downgrade, type FieldEdit, forEachObject, upgrade } from './field-edit';
import { type Reply, VersionMiddleware } from './version-middleware';

/** Dotted paths to the object that has the field: `''` is the body, `false` is "not this way". */
export interface FieldOptions {
  readonly request?: string | false;
  readonly response?: string | false;
}

const METHODS_WITH_BODY = new Set(['POST', 'PUT', 'PATCH']);

/** A ready-made version middleware for one field. */
export class FieldChange extends VersionMiddleware {
  readonly edit: FieldEdit;
  readonly requestPath: readonly string[] | undefined;
  readonly responsePath: readonly string[] | undefined;

  constructor(edit: FieldEdit, { request = '', response = '' }: FieldOptions) {
    super();
    this.edit = edit;
    const requestPath = (this.requestPath = splitFieldPath(request));
    const responsePath = (this.responsePath = splitFieldPath(response));

    // Only the hooks that have work exist, because each makes a request read or copy a body.
    if (requestPath) {
      const hasDefault = edit.kind === 'added' && edit.default !== undefined;
      this.request = (req: Request) => {
        if (hasDefault && METHODS_WITH_BODY.has(req.method)) req.body ??= {};
        forEachObject(req.body, requestPath, upgrade(edit));
      };
    }
    if (responsePath) {
      this.response = (reply: Reply) => {
        forEachObject(reply.body, responsePath, downgrade(edit, Reflect.deleteProperty));
      };
    }
  }

  /**
   * `response`, for a body that no hand-written hook will see again. It only blanks a field, since
   * `delete` would make each object twice as slow to serialize.
   */
  finishResponse({ body }: Reply): void {
    if (this.responsePath) forEachObject(body, this.responsePath, downgrade(this.edit, blank));
  }

  get name(): string {
    const { edit } = this;
    return edit.kind === 'renamed'
      ? `renameField(${edit.old}, ${edit.current})`
      : `${edit.kind}Field(${edit.name})`;
  }
}

/** Not `instanceof`, because the command line may run from another copy of this package. */
export function isFieldChange(middleware: VersionMiddleware): middleware is FieldChange {
  return 'edit' in middleware && 'requestPath' in middleware;
}

function splitFieldPath(path: string | false): string[] | undefined {
  if (path === false) return undefined;
  return path === '' ? [] : path.split('.');
}
