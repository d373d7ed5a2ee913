import type { Request } from 'express';
import { RoutePath } from '../paths/route-path';
import { parameterNames, tokenize } from '../paths/tokens';
import { bindSchema } from '../changes/bind';
import { oldIssues } from '../changes/old-names';
import type { ChangeSet } from '../changes/change-set';
import type { Action, ScopedMiddleware } from '../routes/declaration';
import type { RequestShapes } from '../schemas/shape';
import { oncePerRequest, type Step } from '../support/steps';
import { cached } from '../support/values';
import { checkSchema, REQUEST_PARTS, type RequestSchemas, type Schema } from '../validation/schema';
import { validationSteps } from '../validation/validation-step';
import { Validators } from '../validation/validators';
import type { Plan, TableRoute } from './model';
import { requestShapesOf } from './request-shapes';
import type { Settings } from './settings';
import { layOut } from './stages';

const NO_SCHEMAS: RequestSchemas = {};

/** A guard runs again on a later route if what it may have judged by is different there. */
function whatGuardsSee({ baseUrl, url, params }: Request): unknown {
  return [baseUrl, url, { ...params }];
}

/** Lays out the order of work for a route, an action and a release. */
export class Planner {
  readonly #settings: Settings;
  readonly #validators: Validators;
  readonly #versionKeys: readonly string[];
  readonly #paramSteps = new Map<string, Step[]>();
  readonly #guardSteps = new WeakMap<ScopedMiddleware, Step>();

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#validators = new Validators(settings.validation);
    this.#versionKeys = settings.drivers.queryKeys;
  }

  addParamStep(name: string, step: Step): void {
    cached(this.#paramSteps, name, () => []).push(step);
  }

  paramSteps(names: readonly string[]): Step[] {
    return names.flatMap((name) => this.#paramSteps.get(name) ?? []);
  }

  plan(route: TableRoute, action: Action, changeSet: ChangeSet): Plan {
    const { guards, middleware } = route.declaration;
    const chain = action.prepare(changeSet);
    const path = this.#pathOf(route, action);
    const schemas = boundSchemas(route, action, changeSet);
    const [{ signature }, { refuse, validation }] = [chain, this.#settings];
    const shapes = requestShapesOf(
      { declaration: route.declaration, action, signature, schemas, changeSet },
      validation,
    );

    const parts = {
      scoped: this.#admission(guards, path),
      middleware,
      chain,
      validation: schemas === NO_SCHEMAS ? [] : this.#validation(schemas, changeSet, shapes),
      validatesBody: schemas.body !== undefined,
    };
    const { stages, request } = layOut(parts, changeSet);
    return { route, path, action, signature, changeSet, schemas, shapes, stages, request, refuse };
  }

  /** Guards and `param()` callbacks, in the order that nested Express routers would give them. */
  #admission(guards: readonly ScopedMiddleware[], path: RoutePath): Step[] {
    if (guards.length === 0 && this.#paramSteps.size === 0) return [];
    const waiting = new Set(path.parameters.filter((name) => this.#paramSteps.has(name)));
    const callbacksFor = (names: readonly string[]): Step[] =>
      this.paramSteps(names.filter((name) => waiting.delete(name)));

    const guarded = guards.flatMap((guard) => [
      ...(waiting.size > 0 ? callbacksFor(parameterNames(tokenize(guard.prefix))) : []),
      cached(this.#guardSteps, guard, () => oncePerRequest(guard, guard.step, whatGuardsSee)),
    ]);
    return [...guarded, ...callbacksFor(path.parameters)];
  }

  #validation(
    schemas: RequestSchemas,
    { requestChanges }: ChangeSet,
    shapes: RequestShapes,
  ): Step[] {
    return validationSteps(schemas, {
      validators: this.#validators,
      versionKeys: this.#versionKeys,
      translate: (issue, part, value) =>
        oldIssues(issue, requestChanges[part], value, shapes[part]),
      refuse: this.#settings.refuse,
    });
  }

  #pathOf({ path }: TableRoute, action: Action): RoutePath {
    if (action.path === undefined || action.path === path.text) return path;
    return new RoutePath(path.method, action.path, this.#settings.routerOptions);
  }
}

function boundSchemas(
  { declaration, path }: TableRoute,
  action: Action,
  changeSet: ChangeSet,
): RequestSchemas {
  if (!action.schemas && !declaration.schemas) return NO_SCHEMAS;
  const schemas: Record<string, Schema> = {};
  for (const part of REQUEST_PARTS) {
    const declared = action.schemas?.[part] ?? declaration.schemas?.[part];
    if (!declared) continue;
    const schema = bindSchema(declared, changeSet);
    checkSchema(schema, `a Bind for the ${part} of ${String(path)}`);
    schemas[part] = schema;
  }
  return schemas;
}
