import type { JsonSchema } from '../support/openapi-types';
import { A_STRING, AN_OBJECT, checkOptions } from '../support/options';
import { mapValues } from '../support/values';
import { modelOf } from '../table/registry';
import type { RouteTable } from '../table/route-table';
import type { ApiRouter } from '../router/api-router';
import type { KnownVersion } from '../version/known-versions';
import type { VersionInput } from '../version/version';
import { type OpenApiPaths, PathsBuilder } from './paths';
import { describeVersion } from './version-description';
import { versionedOperation } from './versioned-operation';

/** An OpenAPI 3.1 Info Object: the heading of a document. */
export interface OpenApiInfo {
  /** The name of the API. Default: `'API'`. */
  title: string;
  /** The version that the document shows. Default: the API version. */
  version: string;
  /** An introduction. It may use Markdown. */
  description?: string;
  [field: string]: unknown;
}

/** The options of `openApi()` and `docs()`. */
export interface OpenApiOptions {
  /** OpenAPI's Info Object. Its `version` is the API version, unless given. */
  readonly info?: Partial<OpenApiInfo>;
  /** Where the API router is mounted, such as `'/api'`. */
  readonly basePath?: string;
  /** The schemes that the operations' `security` names. */
  readonly securitySchemes?: Readonly<Record<string, object>>;
}

/** An OpenAPI 3.1 document, as plain data. */
export interface OpenApiDocument {
  /** The version of the OpenAPI format. */
  openapi: string;
  /** The title and the version of the API. */
  info: OpenApiInfo;
  /** Where the API is served. */
  servers: {
    /** The option `basePath`, or `/`. */
    url: string;
  }[];
  /** The routes of this version. */
  paths: OpenApiPaths;
  /** By name, if `apiRouter.webhook()` has declared any. */
  webhooks?: OpenApiPaths;
  /** The parts that the operations share. */
  components: {
    /** The schemas that a `$ref` points to, by name. */
    schemas: Record<string, JsonSchema>;
    /** The option `securitySchemes`. */
    securitySchemes?: Record<string, object>;
  };
  /** The routes that are left out. Each operation lists its own gaps under the same name. */
  'x-undescribed'?: string[];
}

/**
 * An OpenAPI 3.1 document of what one version accepts and returns.
 *
 * @example
 * const document = openApi(apiRouter, '2', { info: { title: 'Shop API' }, basePath: '/api' });
 */
export function openApi(
  apiRouter: ApiRouter,
  version: VersionInput,
  options: OpenApiOptions = {},
): OpenApiDocument {
  const { table } = modelOf(apiRouter);
  checkOpenApiOptions('openApi()', options);
  return buildDocument(table, table.versions.require(version, 'openApi()'), options);
}

export function checkOpenApiOptions(owner: string, options: OpenApiOptions): void {
  checkOptions(owner, options, { info: AN_OBJECT, basePath: A_STRING, securitySchemes: AN_OBJECT });
}

export function buildDocument(
  table: RouteTable,
  version: KnownVersion,
  options: OpenApiOptions,
): OpenApiDocument {
  const { operations, webhooks, schemas } = describeVersion(table, version, 'document');
  const builder = new PathsBuilder(table.settings.drivers.prefixes[0]?.format(version.text) ?? '');
  for (const [plan, described] of operations)
    builder.add(plan, versionedOperation(plan, version, table, described));
  const paths = builder.build();
  const document: OpenApiDocument = {
    openapi: '3.1.0',
    info: { title: 'API', version: version.text, ...options.info },
    servers: [{ url: (options.basePath ?? '').replace(/\/$/, '') || '/' }],
    paths,
    ...(webhooks.size > 0 && {
      webhooks: mapValues(Object.fromEntries(webhooks), ({ operation, gaps }) => ({
        post: { ...operation, ...(gaps.length > 0 && { 'x-undescribed': gaps }) },
      })),
    }),
    components: {
      schemas,
      securitySchemes: options.securitySchemes,
    },
    ...(builder.gaps.length > 0 && { 'x-undescribed': builder.gaps }),
  };
  // Plain data that shares nothing with the app's objects, or between its own parts.
  return JSON.parse(JSON.stringify(document)) as OpenApiDocument;
}
