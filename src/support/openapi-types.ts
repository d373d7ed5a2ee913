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

export type OpenApiContent = Record<string, { schema?: JsonSchema; [field: string]: unknown }>;

export interface OpenApiParameter {
  name: string;
  in: 'path' | 'query' | 'header' | 'cookie';
  required?: boolean;
  description?: string;
  schema?: JsonSchema;
  [field: string]: unknown;
}

export interface OpenApiRequestBody {
  content: OpenApiContent;
  required?: boolean;
  description?: string;
}

export interface OpenApiResponse {
  description: string;
  content?: OpenApiContent;
  [field: string]: unknown;
}

/** An OpenAPI 3.1 Operation Object. */
export interface OpenApiOperation {
  operationId?: string;
  summary?: string;
  description?: string;
  tags?: string[];
  deprecated?: boolean;
  parameters?: OpenApiParameter[];
  requestBody?: OpenApiRequestBody;
  responses: Record<string, OpenApiResponse>;
  security?: Record<string, string[]>[];
  externalDocs?: { url: string; description?: string };
  servers?: { url: string; description?: string }[];
  callbacks?: Record<string, unknown>;
  [extension: `x-${string}`]: unknown;
}
