import type { JsonSchema } from '../support/openapi-types';

/** A parameter or a reply's header. Its encoding is left out where it is OpenAPI's default. */
export interface ValueContract {
  readonly required: boolean;
  readonly schema: JsonSchema;
  readonly mediaType?: string;
  readonly style?: string;
  readonly explode?: boolean;
  readonly allowReserved?: boolean;
  readonly allowEmptyValue?: boolean;
}

/** The scopes that a client needs, by security scheme. */
export type Credentials = Readonly<Record<string, readonly string[]>>;

/** What one route promises in one version. Its schemas hold no prose. */
export interface RouteContract {
  /** The version of the controller or the mounted router that serves; null for a plain handler. */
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
  /** Any one of these is enough. */
  readonly security: readonly Credentials[];
  /** By place and name, such as `query limit`. */
  readonly parameters: Readonly<Record<string, ValueContract>>;
  /** What the query's other keys may hold: `false` if there may be none. */
  readonly otherQuery: JsonSchema | boolean;
  readonly body: {
    readonly required: boolean;
    readonly content: Readonly<Record<string, JsonSchema>>;
  } | null;
  /** By status and media type, such as `200 application/json`; by status alone without content. */
  readonly responses: Readonly<Record<string, JsonSchema>>;
  /** Those of replies, by status and name, such as `200 x-total`. */
  readonly headers: Readonly<Record<string, ValueContract>>;
}

export interface VersionContract {
  readonly version: string;
  /** ISO 8601 */
  readonly sunset: string | null;
  /** The ways in which a request can ask for it. */
  readonly reachedBy: readonly string[];
  /** The release entries under `all`, and the changes to schemas. */
  readonly changes: readonly string[];
  /** By method and path, such as `GET /users/:id`. */
  readonly routes: ReadonlyMap<string, RouteContract>;
  /** The payloads, by name. */
  readonly webhooks: ReadonlyMap<string, JsonSchema>;
  /** What the references in this version point to, by name. */
  readonly schemas: ReadonlyMap<string, JsonSchema>;
  /** For a schema that a change has edited, the name of its original. A lock does not hold this. */
  readonly originOf?: (schema: JsonSchema) => string | undefined;
}

export const EMPTY_CONTRACT: RouteContract = {
  from: null,
  sunset: null,
  hiddenBy: [],
  middleware: [],
  changes: [],
  authorized: [],
  security: [],
  parameters: {},
  otherQuery: true,
  body: null,
  responses: {},
  headers: {},
};

export interface Difference {
  /**
   * `breaking`: a client's working code may fail. `internal`: other code now serves the client.
   * `compatible`: an addition, a looser request or a narrower reply.
   */
  readonly impact: 'breaking' | 'internal' | 'compatible';
  readonly message: string;
}
