/** A JSON Schema in the 2020-12 dialect, which OpenAPI 3.1 uses. */
export interface JsonSchema {
  $ref?: string;
  type?: string | string[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  items?: JsonSchema;
  additionalProperties?: JsonSchema | boolean;
  allOf?: JsonSchema[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  enum?: unknown[];
  description?: string;
  [keyword: string]: unknown;
}

export type OpenApiContent<S = JsonSchema> = Record<
  string,
  { schema?: S; [field: string]: unknown }
>;

export interface OpenApiParameter<S = JsonSchema> {
  name: string;
  in: 'path' | 'query' | 'header' | 'cookie';
  required?: boolean;
  description?: string;
  schema?: S;
  [field: string]: unknown;
}

export interface OpenApiRequestBody<S = JsonSchema> {
  content: OpenApiContent<S>;
  required?: boolean;
  description?: string;
}

export interface OpenApiResponse<S = JsonSchema> {
  description: string;
  content?: OpenApiContent<S>;
  [field: string]: unknown;
}

/** An OpenAPI 3.1 Operation Object. `S` is what stands for a schema in it. */
export interface OpenApiOperation<S = JsonSchema> {
  operationId?: string;
  summary?: string;
  description?: string;
  tags?: string[];
  deprecated?: boolean;
  parameters?: OpenApiParameter<S>[];
  requestBody?: OpenApiRequestBody<S>;
  responses: Record<string, OpenApiResponse<S>>;
  security?: Record<string, string[]>[];
  externalDocs?: { url: string; description?: string };
  servers?: { url: string; description?: string }[];
  callbacks?: Record<string, unknown>;
  [extension: `x-${string}`]: unknown;
}
