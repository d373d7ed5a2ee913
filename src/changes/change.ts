import type { Step } from '../support/steps';
import type { HeadEdit } from './head-edit';
import type { Locator } from './locator';
import type { ObjectEdit } from './object-edit';
import type { VersionMiddleware } from './version-middleware';

/** One way in which some versions differ, checked and built. */
export type Change =
  | FieldsChange
  | HeadChange
  | ({ readonly name: string } & (
      | { readonly kind: 'hooks'; readonly middleware: VersionMiddleware }
      | { readonly kind: 'middleware'; readonly step: Step }
      | { readonly kind: 'statement'; readonly statement: object }
      | { readonly kind: 'binding'; readonly token: unknown; readonly replacement: unknown }
    ));

/** A ready-made change to objects: what to do to one, and where they are. */
export interface FieldsChange {
  readonly kind: 'fields';
  readonly name: string;
  readonly description?: string | undefined;
  readonly edit: ObjectEdit;
  /** For a change of `changesTo()`, what it lists. */
  readonly schemaName?: string;
  /** The part of a request that `request` looks into. */
  readonly part: 'body' | 'query';
  readonly request?: Locator | undefined;
  /** For a 2xx reply. */
  readonly response?: Locator | undefined;
  /** For a reply of 400 or more. */
  readonly error?: Locator | undefined;
}

/** A ready-made change to the status or the headers. */
export interface HeadChange {
  readonly kind: 'head';
  readonly name: string;
  readonly description?: string | undefined;
  readonly edit: HeadEdit;
}

/** The index of the newest version that a change applies to. */
export type AgeOf = (change: Change) => number;

/** How the lock file names a change. */
export function lockedNameOf(change: Change): string {
  // A binding's name holds its classes, which may be renamed. Its effect shows in the schemas.
  if (change.kind === 'binding') return 'Bind';
  if (change.kind !== 'fields') return change.name;

  const { name, edit, part, request, response } = change;
  const options = [
    ...(part === 'query' ? ['in: query'] : []),
    ...placeOption('request', request),
    ...(part === 'query' ? [] : placeOption('response', response)),
    ...(edit.fillsIn && edit.oldFields.length === 0 ? ['default'] : []),
  ];
  return options.length > 0 ? `${name} { ${options.join(', ')} }` : name;
}

function placeOption(side: string, locator: Locator | undefined): string[] {
  if (!locator) return [`${side}: false`];
  const paths = (locator.paths ?? []).map((path) => path.join('.')).sort();
  if (paths.length > 1) return [`${side}: [${paths.map((path) => path || "''").join(', ')}]`];
  return paths[0] ? [`${side}: ${paths[0]}`] : [];
}
