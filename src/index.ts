// Every name here is a promise to users. test/public-names.test.ts says which types belong here.

// The router
export { type ApiRouter, createApiRouter } from './router/api-router';
export type { UrlOptions } from './router/links';
export type { ApiRouterOptions } from './router/options';
export type { UrlParams } from './paths/fill-path';
export type { RouteCell, RouteRow } from './table/rows';

// Routes, gateways and actions
export { action } from './routes/action';
export type { ActionDefinition, TypedAction } from './routes/action-types';
export type {
  ActionName,
  Middleware,
  Mount,
  ResourceAction,
  ResourceOptions,
  Route,
  RouteBuilder,
  RouteMethod,
} from './routes/builder-types';
export { type ApiControllers, GatewayController } from './routes/gateway';
export type { AbstractClass, Class } from './support/classes';
export type { Container, ControllerScope } from './support/instances';
export type { ActionDecorator } from './support/method-notes';
export type { Handler } from './support/steps';

// Versions and their lifecycle
export type { RequestEvent } from './dispatch/request-event';
export type { DateInput } from './lifecycle/instant';
export type { RoutePolicy, VersionPolicy } from './lifecycle/policy';
export type { ApiVersion } from './version/api-version';
export type { VersionInput } from './version/version';

// Drivers
export type { AcceptOptions } from './drivers/accept-driver';
export { BaseDriver, type DriverResult, type VersionPlace } from './drivers/base-driver';
export type { HeaderOptions } from './drivers/header-driver';
export type { QueryStringOptions } from './drivers/query-string-driver';
export type { UriOptions } from './drivers/uri-driver';
export {
  type DriverName,
  type DriverOptions,
  VersioningManager,
} from './drivers/versioning-manager';

// Changes to schemas
export type { WebhookDescription } from './operations/webhook';
export type { MigrateOptions } from './router/migrator';
export {
  changesTo,
  type ChangesToOptions,
  type SchemaChanges,
  type SchemaOrName,
} from './schema-changes/changes-to';

// Changes to routes
export { Bind } from './changes/bind';
export { type Reply, VersionMiddleware } from './changes/version-middleware';
export type { ReleaseEntry } from './releases/entries';
export type { Releases } from './releases/release-config';
export { resolveBinding } from './run/resolve-binding';
export { VersionStatement } from './run/version-statement';

// Ready-made changes
export type { Fields } from './changes/fields';
export type {
  ChangeOptions,
  FieldChange,
  FieldName,
  FieldOptions,
  FieldPathOf,
  FieldValue,
} from './changes/helper';
export { addedField, type AddedFieldOptions } from './changes/kinds/added-field';
export { addedValue, type AddedValueOptions } from './changes/kinds/added-value';
export { changedDefault } from './changes/kinds/changed-default';
export { changedStatus } from './changes/kinds/changed-status';
export { convertField, type ConvertFieldOptions } from './changes/kinds/convert-field';
export { moveField } from './changes/kinds/move-field';
export { removedField, type RemovedFieldOptions } from './changes/kinds/removed-field';
export { renameField } from './changes/kinds/rename-field';
export { renameHeader, type RenameHeaderOptions } from './changes/kinds/rename-header';
export { renameValue } from './changes/kinds/rename-value';
export { reshape, type ReshapeOptions } from './changes/kinds/reshape';
export { withoutField } from './changes/kinds/without-field';
export type { ChangeContext } from './changes/object-edit';

// Validation and description
export type { Description } from './routes/description';
export type {
  JsonSchema,
  OpenApiContent,
  OpenApiOperation,
  OpenApiParameter,
  OpenApiRequestBody,
  OpenApiResponse,
} from './support/openapi-types';
export type { ValidationOptions } from './validation/options';
export type { RequestSchemas, Schema, StandardSchema } from './validation/schema';
export { ValidateRequest } from './validation/validate-request';

// Errors
export {
  ApiError,
  type ApiErrorCode,
  type ApiErrorDetails,
  type Problem,
  type ValidationIssue,
} from './errors/api-error';
export { ConfigError, type ConfigErrorCode } from './errors/config-error';
