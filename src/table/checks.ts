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

/** `namesake` is an earlier route with the same name. */
export function checkName({ declaration, path }: TableRoute, namesake: TableRoute): void {
  const { name, nameOwner } = declaration;
  if (path.text === namesake.path.text) return;
  if (nameOwner && nameOwner === namesake.declaration.nameOwner) return;
  throw new ConfigError(
    'name_duplicate',
    `The name '${String(name)}' is on both ${namesake.path.text} and ${path.text}. Give one of them another with .name().`,
  );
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
    earlier.guards.some((guard) => !later.guards.includes(guard));
  // Without fallback, any later version will be the handler's.
  if (mayPassOn || (!fallback && !later.target.gateway)) return;

  const exists = (declaration: RouteDeclaration, version: Version): boolean =>
    typeof actionIn(declaration, version, fallback) === 'object';
  const range = [...known, ...versionsNamedBy(earlier), ...versionsNamedBy(later)].filter(
    (version) => exists(later, version),
  );
  if (range.length === 0 || !range.every((version) => exists(earlier, version))) return;
  throw new ConfigError(
    'route_hidden',
    `${String(route.path)} can never run: the earlier ${String(twin.path)} serves all its versions. Remove one, or part them with removedIn() and since().`,
  );
}
