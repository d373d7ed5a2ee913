export type { RequestEvent } from './dispatch/request-event';
export { BaseDriver, type DriverResult, type VersionPlace } from './drivers/base-driver';
export {
  type DriverName,
  type DriverOptions,
  VersioningManager,
} from './drivers/versioning-manager';
export {
  ApiError,
  type ApiErrorCode,
  type Problem,
  type ValidationIssue,
} from './errors/api-error';
export { ConfigError, type ConfigErrorCode } from './errors/config-error';
export type { RoutePolicy, VersionPolicy } from './lifecycle/policy';
export { Bind } from './changes/bind';
export { resolveBinding } from './run/current-changes';
export type { ReleaseEntry } from './releases/entries';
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
export type { Releases } from './releases/release-config';
export { type Reply, VersionMiddleware } from './changes/version-middleware';
export { VersionStatement } from './run/version-statement';
export { type ApiRouter, createApiRouter } from './router/api-router';
export type { MigrateOptions } from './router/migrator';
export type { WebhookDescription } from './operations/webhook';
export {
  changesTo,
  type ChangesToOptions,
  type SchemaChanges,
  type SchemaOrName,
} from './schema-changes/changes-to';
export type { ApiRouterOptions } from './router/options';
export { action } from './routes/action';
export type { ActionDefinition, TypedAction } from './routes/action-types';
export type { Mount, Route, RouteBuilder } from './routes/builder-types';
export type { Description } from './routes/description';
export { GatewayController } from './routes/gateway';
export type { Container, ControllerScope } from './support/classes';
export type { JsonSchema, OpenApiOperation } from './support/openapi-types';
export type { RouteCell, RouteRow } from './table/rows';
export type { RequestSchemas, Schema } from './validation/schema';
export { ValidateRequest } from './validation/validate-request';
export type { ApiVersion } from './version/api-version';
