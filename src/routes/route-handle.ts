import { ConfigError, show } from '../errors/config-error';
import { parseRoutePolicy, type RoutePolicy } from '../lifecycle/policy';
import { checkRequestSchemas, type RequestSchemas } from '../validation/schema';
import { Version, type VersionInput } from '../version/version';
import type { Route } from './builder-types';
import type { RouteDeclaration } from './declaration';
import { checkDescription, type Description } from './description';
import type { Scope } from './scope';
import { refuseChaining } from './unsupported';

/** Sets options on one declaration, or on several, such as the PUT and PATCH of `update`. */
export class RouteHandle implements Route {
  readonly #declarations: readonly RouteDeclaration[];
  readonly #scope: Scope;

  constructor(declarations: readonly RouteDeclaration[], scope: Scope) {
    this.#declarations = declarations;
    this.#scope = scope.root;
  }

  name(name: string): this {
    // A key of releases() could not address any other name.
    if (typeof name !== 'string' || !/^[^|/]+$/.test(name) || name !== name.trim()) {
      throw new ConfigError(
        'route_invalid',
        `${show(name)} cannot name a route. Use text without '|' or '/', such as 'users.show'.`,
      );
    }
    return this.#set(() => ({ name }));
  }

  since(version: VersionInput): this {
    return this.#set(() => ({ since: Version.declared(version, 'since()') }));
  }

  removedIn(version: VersionInput): this {
    return this.#set(() => ({ removedIn: Version.declared(version, 'removedIn()') }));
  }

  deprecated(policy: RoutePolicy): this {
    return this.#set(({ method, path }) => ({
      policy: parseRoutePolicy(policy, `deprecated() of ${method} ${path}`),
    }));
  }

  validate(schemas: RequestSchemas): this {
    this.#checkNoMount('validate()');
    checkRequestSchemas(schemas, 'validate()');
    return this.#set((route) => ({ schemas: { ...route.schemas, ...schemas } }));
  }

  describe(description: Description): this {
    this.#checkNoMount('describe()');
    checkDescription(description, 'describe()');
    return this.#set((route) => ({ description: { ...route.description, ...description } }));
  }

  #checkNoMount(call: string): void {
    if (this.#declarations[0]?.method !== 'MOUNT') return;
    throw new ConfigError(
      'route_invalid',
      `A mount has no ${call}, since it stands for many routes. Move the route out: declare it with route.get() or the like, above the mount.`,
    );
  }

  #set(fieldsFor: (route: RouteDeclaration) => Partial<RouteDeclaration>): this {
    this.#scope.checkOpen();
    for (const route of this.#declarations) Object.assign(route, fieldsFor(route));
    return this;
  }
}

refuseChaining(RouteHandle.prototype);
