import { type Action, type RouteDeclaration, versionOf } from '../routes/declaration';
import type { Version } from '../version/version';

/** The action that serves a route in a version: that of the newest controller at or below it. */
export function actionIn(
  { target, since, removedIn }: RouteDeclaration,
  version: Version,
  fallback: boolean,
): Action | 'removed' | 'absent' {
  if (since && !version.reaches(since)) return 'absent';
  if (removedIn && version.reaches(removedIn)) return 'removed';

  const action = target.actions.findLast((each) => versionOf(each)?.mayServe(version) ?? true);
  if (!action) return 'absent';
  const isInherited = (versionOf(action) ?? version).key !== version.key;
  return isInherited && !fallback ? 'removed' : action;
}

/** The versions that a route names, in its gateway, its map of routers or its bounds. */
export function versionsNamedBy({ target, since, removedIn }: RouteDeclaration): Version[] {
  const listed =
    target.gateway?.controllers.map(({ version }) => version) ?? target.actions.map(versionOf);
  return [...listed, since, removedIn].filter((version) => version !== undefined);
}
