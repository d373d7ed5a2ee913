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
export { addedField, removedField, renameField } from './changes/field-helpers';
export type { Releases } from './releases/release-config';
export { type Reply, VersionMiddleware } from './changes/version-middleware';
export { VersionStatement } from './run/version-statement';
export { type ApiRouter, createApiRouter } from './router/api-router';
export type { ApiRouterOptions } from './router/options';
export { action } from './routes/action';
export type { ActionDefinition, TypedAction } from './routes/action-types';
export type { Route, RouteBuilder } from './routes/builder-types';
export type { Description } from './routes/description';
export { GatewayController } from './routes/gateway';
export type { Container, ControllerScope } from './support/classes';
export type { JsonSchema, OpenApiOperation } from './support/openapi-types';
export type { RouteCell, RouteRow } from './table/rows';
export type { RequestSchemas, Schema } from './validation/schema';
export { ValidateRequest } from './validation/validate-request';
export type { ApiVersion } from './version/api-version';
