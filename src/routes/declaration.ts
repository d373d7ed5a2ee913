import type { RequestParamHandler } from 'express';
import type { Policy } from '../lifecycle/policy';
import type { RouteKind } from '../paths/route-path';
import type { ChangeSet } from '../changes/change-set';
import type { Class } from '../support/classes';
import type { Step } from '../support/steps';
import type { ValidationOptions } from '../validation/options';
import type { RequestSchemas } from '../validation/schema';
import type { Version } from '../version/version';
import type { Description } from './description';

/** What the `route` builder collects about one method and path. */
export interface RouteDeclaration {
  readonly method: RouteKind;
  readonly path: string;
  /** From `route.use`, outermost first. */
  readonly scoped: readonly ScopedMiddleware[];
  /** From `route.param`, by group, outermost first. A group may add to its list until it closes. */
  readonly paramCallbacks: readonly (readonly ParamCallback[])[];
  readonly middleware: readonly Step[];
  readonly target: Target;
  /** Those after the target, and then those of later `route.use` calls. */
  errorHandlers: readonly Step[];
  /** How many of the next declarations are other paths of the same list. */
  laterPaths?: number;
  name: string | undefined;
  /** Routes with the same owner may have one name on several paths. */
  nameOwner?: object;
  since?: Version;
  removedIn?: Version;
  policy?: Policy;
  schemas?: RequestSchemas;
  description?: Description;
}

export interface ScopedMiddleware {
  readonly step: Step;
  /** The path of the group that it was declared in. */
  readonly prefix: string;
}

export interface ParamCallback {
  readonly name: string;
  readonly callback: RequestParamHandler;
  /** The path of the group that it was declared in. */
  readonly prefix: string;
}

export interface Target {
  /** Undefined for a plain handler or a mount. */
  readonly gateway: Gateway | undefined;
  /** Oldest first. */
  readonly actions: readonly Action[];
}

export interface Gateway {
  readonly name: string;
  /** Oldest first. */
  readonly controllers: readonly Controller[];
}

export interface Controller {
  readonly version: Version;
  readonly type: Class;
}

/** One controller's answer to a route, a plain handler, or the routers of a mount. */
export interface Action {
  readonly controller: Controller | undefined;
  readonly name: string | undefined;
  /** Its key in the map of a mount. */
  readonly routerVersion?: Version | undefined;
  /** The route's path as this action spells its parameters, if that may differ. */
  readonly path?: string;
  readonly schemas?: RequestSchemas | undefined;
  readonly description?: Description | undefined;
  readonly prepare: (changeSet: ChangeSet) => Chain;
}

/** The version that an action was written for. Undefined if it serves them all. */
export function versionOf({ controller, routerVersion }: Action): Version | undefined {
  return controller?.version ?? routerVersion;
}

/** How an action runs with one set of changes. */
export interface Chain {
  /** Counts as the route's own middleware. */
  readonly before: readonly Step[];
  /** How many steps of `before` run ahead of any change to the request. */
  readonly editsFrom?: number;
  readonly run: readonly Step[];
  /** Whether `run` holds routers, with middleware that we do not see. */
  readonly isMount?: boolean;
  /** What an action's decorators declare. */
  readonly signature?: Signature;
}

export interface Signature {
  readonly middlewareNames: readonly string[];
  /** Interceptors, and a required `@CurrentUser`. */
  readonly otherNames: readonly string[];
  /** The role lists that must each be authorized. */
  readonly authorized: readonly (readonly string[])[];
  readonly inputs: readonly Input[];
  readonly successStatus: number | undefined;
  readonly takesJson: boolean;
}

/** A part of the request that an action takes as an argument. */
export interface Input {
  readonly in: 'path' | 'query' | 'header' | 'cookie' | 'body' | 'file' | 'files';
  /** Undefined if the argument is the whole part. */
  readonly name: string | undefined;
  readonly type: unknown;
  readonly isList: boolean;
  readonly required: boolean;
  /** What a class is validated with. Undefined if it is not validated. */
  readonly validation: ValidationOptions | undefined;
}
