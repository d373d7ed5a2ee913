import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import type { OpenApiOperation } from '../support/openapi-types';
import type { Wording } from './wording';

/** What a ready-made change does to the status or the headers. It applies to every reply. */
export interface HeadEdit {
  /** Such as `changedStatus(204, 202)`. The lock file holds it. */
  readonly name: string;
  /** The statuses or the header names that it concerns, before and after. */
  readonly subjects: readonly string[];
  /** Brings the headers of an old request up to date, in place. */
  readonly request?: ((headers: IncomingHttpHeaders) => void) | undefined;
  /** The status that an old client gets. */
  readonly status?: (status: number) => number;
  /** Gives the headers of a reply their old names. */
  readonly reply?: ((res: ServerResponse) => void) | undefined;
  /** The operation before the change, as a copy. */
  readonly oldOperation: (operation: OpenApiOperation) => OpenApiOperation;
  /** For the guide of a client that moves to a version without this change. */
  readonly ended: () => Wording;
  /** For a client that moves to a version with it. */
  readonly begun: () => Wording;
}
