import type { Action, RouteDeclaration } from '../routes/declaration';
import type { Version } from '../version/version';

/** The action that serves a route in a version: that of the newest controller at or below it. */
export function actionIn(
  { target, since, removedIn }: RouteDeclaration,
  version: Version,
  fallback: boolean,
): Action | 'removed' | 'absent' {
  if (since && !version.reaches(since)) return 'absent';
  if (removedIn && version.reaches(removedIn)) return 'removed';

  const action = target.actions.findLast(
    ({ controller }) => !controller || mayServe(controller.version, version),
  );
  if (!action) return 'absent';
  const isInherited = action.controller && action.controller.version.key !== version.key;
  return isInherited && !fallback ? 'removed' : action;
}

/** A pre-release's controller serves only pre-releases of its own number. */
function mayServe(controller: Version, version: Version): boolean {
  if (controller.compare(version) > 0) return false;
  return controller.isStable || (!version.isStable && controller.releaseKey === version.releaseKey);
}

/** The versions that a route names, in its gateway or in its bounds. */
export function versionsNamedBy({ target, since, removedIn }: RouteDeclaration): Version[] {
  const ofControllers = target.gateway?.controllers.map(({ version }) => version) ?? [];
  return [...ofControllers, since, removedIn].filter((version) => version !== undefined);
}
