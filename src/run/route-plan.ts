import type { ChangeSet } from '../changes/change-set';
import type { RequestEdit } from '../changes/edits';
import type { RoutePath } from '../paths/route-path';
import type { RequestShapes } from '../schemas/shape';
import { isErrorStep, type Refuse, type Step } from '../support/steps';

/** How a route runs, as laid out at start-up. */
export interface RoutePlan {
  readonly route: { readonly path: RoutePath };
  readonly changeSet: ChangeSet;
  /** What the route's schemas require, for the changes that ask. */
  readonly shapes: RequestShapes;
  readonly stages: readonly Stage[];
  /** Where the route's own middleware stands: after that of `route.use`, and before validation. */
  readonly ownStages: { readonly from: number; readonly to: number };
  /** Undefined if neither a change nor validation works on the request. */
  readonly request: RequestPlan | undefined;
  readonly refuse: Refuse;
}

/**
 * The place of the stage that gets an error, searched from `position` on. As in a Router, the
 * route's own middleware never gets the error of a guard before it, since it could go on without it.
 */
export function errorStageAt({ stages, ownStages }: RoutePlan, position: number): number {
  const skipsTo = position <= ownStages.from ? ownStages.to : 0;
  const found = stages.findIndex(
    ({ step }, at) => at >= position && isErrorStep(step) && (at < ownStages.from || at >= skipsTo),
  );
  return found === -1 ? stages.length : found;
}

/** One middleware of the route, its validation or its action. */
export interface Stage {
  readonly step: Step;
  /** Undefined where the request stays as it is. */
  readonly checkpoint: Checkpoint | undefined;
}

/** What must happen to the request before a stage runs. */
export interface Checkpoint {
  /** How many of the plan's edits are due. */
  readonly editCount: number;
  /** Whether no middleware is left that could read the body, so that nothing may wait for it. */
  readonly isLast: boolean;
  /** The stage's step, if it is middleware that `releases()` lists, and so a change itself. */
  readonly listed?: Step;
}

export interface RequestPlan {
  /** Oldest change first. */
  readonly edits: readonly RequestEdit[];
  /** Whether we parse a JSON body that nothing has read. */
  readonly parsesJson: boolean;
  /** Whether a body that nothing can read is refused. */
  readonly requiresBody: boolean;
  /** Whether `releases()` lists Express middleware, which cannot be run again as an edit can. */
  readonly hasListed: boolean;
  /** Whether the last stage holds routers, which may have parsers of their own. */
  readonly isMount: boolean;
}
