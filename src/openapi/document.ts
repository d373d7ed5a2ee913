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

export interface OpenApiInfo {
  title: string;
  version: string;
  description?: string;
  [field: string]: unknown;
}

export interface OpenApiOptions {
  /** OpenAPI's Info Object. Its `version` is the API version, unless given. */
  readonly info?: Partial<OpenApiInfo>;
  /** Where the API router is mounted, such as `'/api'`. */
  readonly basePath?: string;
  /** The schemes that the operations' `security` names. */
  readonly securitySchemes?: Readonly<Record<string, object>>;
}

export interface OpenApiDocument {
  openapi: string;
  info: OpenApiInfo;
  servers: { url: string }[];
  paths: OpenApiPaths;
  /** By name, if `apiRouter.webhook()` has declared any. */
  webhooks?: OpenApiPaths;
  components: { schemas: Record<string, JsonSchema>; securitySchemes?: Record<string, object> };
  /** The routes that are left out. Each operation lists its own gaps under the same name. */
  'x-undescribed'?: string[];
}

/** An OpenAPI 3.1 document of what one version accepts and returns. */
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
