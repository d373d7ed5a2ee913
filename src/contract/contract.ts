import type { JsonSchema } from '../support/openapi-types';

/** What one route promises in one version. Schemas stand alone, and hold no names or prose. */
export interface RouteContract {
  /** The version of the controller that serves; null for a plain handler. */
  readonly from: string | null;
  /** The route's own, in ISO 8601. */
  readonly sunset: string | null;
  /** The earlier routes that get its requests first. */
  readonly hiddenBy: readonly string[];
  readonly middleware: readonly string[];
  /** Release entries, without those under `all`. */
  readonly changes: readonly string[];
  /** The roles of each `@Authorized`. */
  readonly authorized: readonly (readonly string[])[];
  /** By place and name, such as `query limit`. */
  readonly parameters: Readonly<
    Record<string, { readonly required: boolean; readonly schema: JsonSchema }>
  >;
  readonly body: {
    readonly required: boolean;
    readonly content: Readonly<Record<string, JsonSchema>>;
  } | null;
  /** By status and media type, such as `200 application/json`; by status alone without content. */
  readonly responses: Readonly<Record<string, JsonSchema>>;
}

export interface VersionContract {
  readonly version: string;
  /** ISO 8601 */
  readonly sunset: string | null;
  /** The ways in which a request can ask for it. */
  readonly reachedBy: readonly string[];
  /** The release entries under `all`. */
  readonly changes: readonly string[];
  /** By method and path, such as `GET /users/:id`. */
  readonly routes: ReadonlyMap<string, RouteContract>;
}

export const EMPTY_CONTRACT: RouteContract = {
  from: null,
  sunset: null,
  hiddenBy: [],
  middleware: [],
  changes: [],
  authorized: [],
  parameters: {},
  body: null,
  responses: {},
};

export interface Difference {
  /**
   * `breaking`: a client's working code may fail. `dropped`: what a client sends is now ignored.
   * `internal`: other code now serves the client. `compatible`: an addition, or a loosening.
   */
  readonly impact: 'breaking' | 'dropped' | 'internal' | 'compatible';
  readonly message: string;
}

export interface RouteDifference extends Difference {
  /** Undefined if it concerns the whole version. */
  readonly route: string | undefined;
}
