import { ConfigError } from '../errors/config-error';
import type { RouteDeclaration } from '../routes/declaration';
import type { Version } from '../version/version';
import { actionIn, versionsNamedBy } from './fallback';
import type { TableRoute } from './model';

export function checkRange({ declaration: { since, removedIn }, path }: TableRoute): void {
  if (!since || !removedIn || !since.reaches(removedIn)) return;
  throw new ConfigError(
    'range_empty',
    `${String(path)} has since('${since.text}') and removedIn('${removedIn.text}'), so no version has it. Make removedIn later than since.`,
  );
}

/** `namesake` is an earlier route with the same name. Their paths may differ if one replaces the other. */
export function checkName(
  route: TableRoute,
  namesake: TableRoute,
  known: readonly Version[],
  fallback: boolean,
): void {
  const [later, earlier] = [route.declaration, namesake.declaration];
  if (route.path.text === namesake.path.text) return;
  if (later.nameOwner && later.nameOwner === earlier.nameOwner) return;
  const conflict = (remedy: string): ConfigError =>
    new ConfigError(
      'name_duplicate',
      `The name '${String(later.name)}' is on both ${namesake.path.text} and ${route.path.text}. Give one of them another with .name(). For a renamed path, ${remedy}.`,
    );

  const hasNoStart = ({ since, target }: RouteDeclaration): boolean => !since && !target.gateway;
  const overlap =
    (hasNoStart(earlier) && hasNoStart(later)) ||
    versionsWith(later, earlier, known, fallback).some((version) =>
      exists(earlier, version, fallback),
    );
  if (overlap) throw conflict('keep them in different versions, with removedIn() and since()');
  const parametersOf = ({ path }: TableRoute): string => path.parameters.toSorted().join();
  if (parametersOf(route) !== parametersOf(namesake))
    throw conflict('give both the same parameter names');
}

/** `twin` is an earlier route with the same method and path. */
export function checkReachable(
  route: TableRoute,
  twin: TableRoute,
  known: readonly Version[],
  fallback: boolean,
): void {
  const earlier = twin.declaration;
  const later = route.declaration;
  // Middleware or a plain handler may pass the request on with next('route').
  const mayPassOn =
    !earlier.target.gateway ||
    earlier.middleware.length > 0 ||
    earlier.scoped.some((middleware) => !later.scoped.includes(middleware));
  // Without fallback, any later version will be the handler's.
  if (mayPassOn || (!fallback && !later.target.gateway)) return;

  const range = versionsWith(later, earlier, known, fallback);
  if (range.length === 0 || !range.every((version) => exists(earlier, version, fallback))) return;
  throw new ConfigError(
    'route_hidden',
    `${String(route.path)} can never run: the earlier ${String(twin.path)} serves all its versions. Remove one, or give them different versions with removedIn() and since().`,
  );
}

/** Those that have `route`, of the known versions and of those that it or `other` names. */
function versionsWith(
  route: RouteDeclaration,
  other: RouteDeclaration,
  known: readonly Version[],
  fallback: boolean,
): Version[] {
  const all = [...known, ...versionsNamedBy(route), ...versionsNamedBy(other)];
  return all.filter((version) => exists(route, version, fallback));
}

function exists(declaration: RouteDeclaration, version: Version, fallback: boolean): boolean {
  return typeof actionIn(declaration, version, fallback) === 'object';
}
