/** A JSON Schema in the 2020-12 dialect, which OpenAPI 3.1 uses. */
export interface JsonSchema {
  /** Points to another schema, such as `#/$defs/Address`. */
  $ref?: string;
  /** The type of the value, such as `'string'`, or a list of types. */
  type?: string | string[];
  /** The schemas of an object's fields, by name. */
  properties?: Record<string, JsonSchema>;
  /** The fields that an object must have. */
  required?: string[];
  /** The schema of each item of a list. */
  items?: JsonSchema;
  /** The schema of the fields that `properties` does not name. `false` forbids them. */
  additionalProperties?: JsonSchema | boolean;
  /** The value must fit all of these. */
  allOf?: JsonSchema[];
  /** The value must fit at least one of these. */
  anyOf?: JsonSchema[];
  /** The value must fit exactly one of these. */
  oneOf?: JsonSchema[];
  /** The only values that are allowed. */
  enum?: unknown[];
  /** What the value means. */
  description?: string;
  [keyword: string]: unknown;
}

/** The forms of a body, by media type, such as `application/json`. */
export type OpenApiContent<S = JsonSchema> = Record<
  string,
  {
    /** The schema of the body. */
    schema?: S;
    [field: string]: unknown;
  }
>;

/** An OpenAPI 3.1 Parameter Object: one value in the path, the query, a header or a cookie. */
export interface OpenApiParameter<S = JsonSchema> {
  /** The name that a client sends. */
  name: string;
  /** The part of the request that holds it. */
  in: 'path' | 'query' | 'header' | 'cookie';
  /** Whether a client must send it. */
  required?: boolean;
  /** What it means. */
  description?: string;
  /** The schema of its value. */
  schema?: S;
  [field: string]: unknown;
}

/** An OpenAPI 3.1 Request Body Object. */
export interface OpenApiRequestBody<S = JsonSchema> {
  /** The schema of the body, by media type. */
  content: OpenApiContent<S>;
  /** Whether a client must send a body. */
  required?: boolean;
  /** What the body means. */
  description?: string;
}

/** An OpenAPI 3.1 Response Object: the reply with one status. */
export interface OpenApiResponse<S = JsonSchema> {
  /** When a client gets this reply. */
  description: string;
  /** The schema of the body, by media type. */
  content?: OpenApiContent<S>;
  [field: string]: unknown;
}

/** An OpenAPI 3.1 Operation Object. `S` is what stands for a schema in it. */
export interface OpenApiOperation<S = JsonSchema> {
  /** A unique name. Generators of clients name their methods after it. */
  operationId?: string;
  /** What the route does, in one line. */
  summary?: string;
  /** What the route does, in full. It may use Markdown. */
  description?: string;
  /** The headings under which the docs page lists the route. */
  tags?: string[];
  /** Whether clients should stop using the route. */
  deprecated?: boolean;
  /** The values in the path, the query, headers and cookies. */
  parameters?: OpenApiParameter<S>[];
  /** The body that a client sends. */
  requestBody?: OpenApiRequestBody<S>;
  /** The replies, by status, such as `201` or `4XX`. */
  responses: Record<string, OpenApiResponse<S>>;
  /** The ways to authenticate, by their names in `securitySchemes`. A client needs one of them. */
  security?: Record<string, string[]>[];
  /** A page that says more. */
  externalDocs?: {
    /** The address of the page. */
    url: string;
    /** What the page is about. */
    description?: string;
  };
  /** The servers that have this route, if they are not the document's. */
  servers?: {
    /** What stands before the path. */
    url: string;
    /** What the server is for. */
    description?: string;
  }[];
  /** The requests that the server may send back later, by name. */
  callbacks?: Record<string, unknown>;
  [extension: `x-${string}`]: unknown;
}
