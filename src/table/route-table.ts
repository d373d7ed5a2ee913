import { ConfigError, show } from '../errors/config-error';
import type { DeprecationHeaders } from '../lifecycle/deprecation-headers';
import { checkWebhook, type WebhookDescription } from '../operations/webhook';
import { RoutePath } from '../paths/route-path';
import type { ChangeSet } from '../changes/change-set';
import { createChangeSet } from '../changes/create-change-set';
import { type ReleaseRule, ReleaseConfig } from '../releases/release-config';
import { type RouteDeclaration, versionOf } from '../routes/declaration';
import { SchemaHistory } from '../schema-changes/history';
import type { Step } from '../support/steps';
import { cached } from '../support/values';
import type { KnownVersion } from '../version/known-versions';
import { Version } from '../version/version';
import { checkName, checkRange, checkReachable } from './checks';
import { actionIn, versionsNamedBy } from './fallback';
import { isPlan, type Plan, type TableRoute } from './model';
import { Planner } from './planner';
import { RouteFinder } from './route-finder';
import type { Settings } from './settings';
import { VersionTable } from './version-table';

const FIRST_VERSION = Version.declared(1, 'the default');

export interface Webhook {
  readonly description: WebhookDescription;
  /** By version, the changes to its payload. Empty without the option `changes`. */
  changeSets: readonly ChangeSet[];
}

/** Routes × versions → plans. Dispatch, `routes()`, OpenAPI and the CLI all read this. */
export class RouteTable {
  readonly settings: Settings;
  readonly finder: RouteFinder;
  readonly routes: TableRoute[] = [];
  readonly webhooks = new Map<string, Webhook>();
  /** Undefined without the option `changes`, so that no schema is read at start-up. */
  readonly schemaChanges: SchemaHistory | undefined;
  #versions: VersionTable;
  #releases: ReleaseConfig | undefined;
  #hasVersionedCode = false;
  #hasPolicy: boolean;
  readonly #namedVersions = new Map<string, Version>();
  readonly #byName = new Map<string, TableRoute[]>();
  readonly #byShape = new Map<string, TableRoute[]>();
  readonly #planner: Planner;
  readonly #noChanges: ChangeSet;

  constructor(settings: Settings) {
    this.settings = settings;
    this.finder = new RouteFinder(settings.drivers, settings.defaultVersion !== undefined);
    this.#versions = new VersionTable(settings.versions ?? [FIRST_VERSION], settings);
    this.#hasPolicy = [...settings.policies.values()].some(Boolean);
    this.#planner = new Planner(settings);
    this.#noChanges = createChangeSet([], settings.instances);
    if (settings.changes.length > 0)
      this.schemaChanges = new SchemaHistory(
        settings.changes,
        this.#versions.all,
        settings.validation,
      );
  }

  get versions(): VersionTable {
    return this.#versions;
  }

  get releaseRules(): readonly ReleaseRule[] {
    return this.#releases?.rules ?? [];
  }

  /** The time, for lifecycle. Without any policy it makes no difference, so no clock is read. */
  now(): number {
    return this.#hasPolicy ? this.settings.now() : 0;
  }

  named(name: string): readonly TableRoute[] {
    return this.#byName.get(name) ?? [];
  }

  /** The routes with the same method and path, this one included. */
  twinsOf(route: TableRoute): readonly TableRoute[] {
    return this.#byShape.get(route.path.shape) ?? [];
  }

  deprecationOf(route: TableRoute, version: KnownVersion): DeprecationHeaders | undefined {
    return route.deprecations?.[version.index] ?? this.#versions.deprecationOf(version);
  }

  add(declarations: readonly RouteDeclaration[], layer: number): void {
    this.#checkNoReleases('lapiv() was called after releases(). Declare all routes first.');
    if (this.#learnVersions(declarations)) this.planAll();
    for (const declaration of declarations) this.#addRoute(declaration, layer);
    this.#settle();
  }

  setReleases(releases: unknown): void {
    this.#checkNoReleases('releases() was called twice. Merge the two into one call.');
    if (!this.settings.versions) {
      throw new ConfigError(
        'versions_required',
        "releases() needs the option versions, since a version may have no controller of its own. Pass createApiRouter({ versions: ['1', '2'] }).",
      );
    }
    const declarations = this.routes.map(({ declaration }) => declaration);
    this.#releases = new ReleaseConfig(
      releases,
      declarations,
      this.#versions.all,
      this.settings.instances,
    );
    this.planAll();
  }

  addWebhook(name: string, description: WebhookDescription): void {
    checkWebhook(name, description);
    if (this.webhooks.has(name))
      throw new ConfigError(
        'name_duplicate',
        `webhook() got the name ${show(name)} twice. Give one of them another.`,
      );
    const changeSets = this.#changeSetsOfPayload(name, description);
    this.webhooks.set(name, { description, changeSets });
    this.#settle();
  }

  addParamStep(name: string, step: Step): void {
    this.#planner.scopedSteps.addParamStep(name, step);
    this.planAll();
  }

  paramSteps(names: readonly string[]): Step[] {
    return this.#planner.scopedSteps.paramSteps(names);
  }

  planAll(): void {
    for (const route of this.routes) this.#plan(route);
    for (const [name, webhook] of this.webhooks)
      webhook.changeSets = this.#changeSetsOfPayload(name, webhook.description);
    this.#settle();
  }

  #settle(): void {
    if (this.schemaChanges?.settle()) this.planAll();
  }

  #changeSetsOfPayload(name: string, { payload }: WebhookDescription): ChangeSet[] {
    const changeSetIn = this.schemaChanges?.changeSetsOfValue(
      `the webhook ${name}`,
      'response',
      payload,
    );
    return changeSetIn ? this.#versions.all.map(changeSetIn) : [];
  }

  #checkNoReleases(message: string): void {
    if (this.#releases) throw new ConfigError('releases_closed', message);
  }

  /** Whether the known versions have changed. */
  #learnVersions(declarations: readonly RouteDeclaration[]): boolean {
    if (this.settings.versions) return false;
    const named = this.#namedVersions;
    const [count, hadVersionedCode] = [named.size, this.#hasVersionedCode];
    for (const declaration of declarations) {
      this.#hasVersionedCode ||= declaration.target.actions.some(versionOf);
      for (const version of versionsNamedBy(declaration)) cached(named, version.key, () => version);
    }
    if (named.size === count && this.#hasVersionedCode === hadVersionedCode) return false;
    const versions = [...named.values(), ...(this.#hasVersionedCode ? [] : [FIRST_VERSION])];
    this.#versions = new VersionTable(versions, this.settings);
    return true;
  }

  #addRoute(declaration: RouteDeclaration, layer: number): void {
    const { routerOptions, fallback } = this.settings;
    const path = new RoutePath(declaration.method, declaration.path, routerOptions);
    const order = this.routes.length;
    const route: TableRoute = {
      declaration,
      path,
      order,
      layer,
      cells: [],
      isReleased: false,
      deprecations: undefined,
    };

    const twins = cached(this.#byShape, path.shape, () => []);
    const namesakes =
      declaration.name === undefined ? [] : cached(this.#byName, declaration.name, () => []);
    checkRange(route);
    if (namesakes.length + twins.length > 0) {
      const known = this.#versions.all.map(({ version }) => version);
      for (const namesake of namesakes) checkName(route, namesake, known, fallback);
      for (const twin of twins) checkReachable(route, twin, known, fallback);
    }
    this.#plan(route);

    for (const list of [this.routes, twins, namesakes]) list.push(route);
    this.finder.add(route);
    this.#hasPolicy ||= declaration.policy !== undefined;
  }

  #plan(route: TableRoute): void {
    const { declaration } = route;
    const changeSets = this.#releases?.changeSetsFor(declaration);
    // The route as releases() alone has it, and with the changes to its schemas.
    let own: Plan | undefined;
    let plan: Plan | undefined;
    let changeSetIn: ((version: KnownVersion) => ChangeSet) | undefined;
    route.cells = this.#versions.all.map((known) => {
      const action = actionIn(declaration, known.version, this.settings.fallback);
      if (typeof action === 'string') return action;
      const ownChanges = changeSets?.[known.index] ?? this.#noChanges;
      if (own?.action !== action || own.changeSet !== ownChanges) {
        plan = own = this.#planner.plan(route, action, ownChanges);
        changeSetIn = this.schemaChanges?.changeSetsOfRoute(own);
      }
      const changeSet = changeSetIn?.(known) ?? ownChanges;
      if (changeSet === ownChanges) return own;
      if (plan?.changeSet !== changeSet) plan = this.#planner.plan(route, action, changeSet);
      return plan;
    });
    route.isReleased = route.cells.some(isPlan);
    route.deprecations = declaration.policy && this.#versions.deprecationsWith(declaration.policy);
  }
}
