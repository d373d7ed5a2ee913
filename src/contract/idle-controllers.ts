import { lineage, nameOf } from '../support/classes';
import { unique } from '../support/values';
import { isPlan } from '../table/model';
import type { RouteTable } from '../table/route-table';

/** A sentence for each listed controller that no request can reach, as after a typo. */
export function idleControllersOf({ routes, versions }: RouteTable): string[] {
  const serving = routes
    .flatMap(({ cells }) => cells.filter(isPlan))
    .flatMap(({ action }) => action.controller?.type ?? []);
  const used = new Set(unique(serving).flatMap((type) => lineage(type)));
  const newest = versions.all.at(-1)?.version;
  const gateways = unique(routes.flatMap(({ declaration }) => declaration.target.gateway ?? []));
  return gateways.flatMap((gateway) =>
    gateway.controllers
      .filter(({ type }) => !used.has(type))
      .map(({ type, version }) => {
        const label = `${nameOf(type)} (version ${version.text} of ${gateway.name})`;
        return newest && version.compare(newest) > 0
          ? `${label} is not used, because the option versions does not list ${version.text}.`
          : `${label} serves no route. Compare the names of its methods with the routes.`;
      }),
  );
}
