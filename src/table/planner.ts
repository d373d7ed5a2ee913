import { RoutePath } from '../paths/route-path';
import { bindSchema } from '../changes/bind';
import { oldIssues } from '../changes/old-names';
import type { ChangeSet } from '../changes/change-set';
import type { Action } from '../routes/declaration';
import { RouteRun } from '../run/route-run';
import type { RequestShapes } from '../schemas/shape';
import type { Step } from '../support/steps';
import { checkSchema, REQUEST_PARTS, type RequestSchemas, type Schema } from '../validation/schema';
import { validationSteps } from '../validation/validation-step';
import { Validators } from '../validation/validators';
import type { Plan, TableRoute } from './model';
import { requestShapesOf } from './request-shapes';
import { ScopedSteps } from './scoped-steps';
import type { Settings } from './settings';
import { layOut } from './stages';

const NO_SCHEMAS: RequestSchemas = {};

/** Lays out the order of work for a route, an action and a set of changes. */
export class Planner {
  readonly scopedSteps = new ScopedSteps();
  readonly #settings: Settings;
  readonly #validators: Validators;
  readonly #versionKeys: readonly string[];

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#validators = new Validators(settings.validation);
    this.#versionKeys = settings.drivers.queryKeys;
  }

  plan(route: TableRoute, action: Action, changeSet: ChangeSet): Plan {
    const { middleware, errorHandlers } = route.declaration;
    const chain = action.prepare(changeSet);
    const path = this.#pathOf(route, action);
    const schemas = boundSchemas(route, action, changeSet);
    const [{ signature }, { refuse, validation }] = [chain, this.#settings];
    const shapes = requestShapesOf(
      { declaration: route.declaration, action, signature, schemas, changeSet },
      validation,
    );

    const parts = {
      scoped: this.scopedSteps.stepsOf(route.declaration, path),
      middleware,
      chain,
      validation: schemas === NO_SCHEMAS ? [] : this.#validation(schemas, changeSet, shapes),
      validatesBody: schemas.body !== undefined,
      errorHandlers,
    };
    const { stages, ownStages, request } = layOut(parts, changeSet);
    return {
      route,
      path,
      action,
      signature,
      changeSet,
      schemas,
      shapes,
      stages,
      ownStages,
      request,
      refuse,
    };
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
      undoOnDecline: (req, undo) => RouteRun.of(req)?.undoOnDecline(undo),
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
