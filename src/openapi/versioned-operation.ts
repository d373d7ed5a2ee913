import type { VersionPlace } from '../drivers/base-driver';
import { isRetiring } from '../lifecycle/deprecation-headers';
import type { OpenApiOperation, OpenApiParameter } from '../support/openapi-types';
import { mapValues } from '../support/values';
import type { Plan } from '../table/model';
import type { RouteTable } from '../table/route-table';
import type { KnownVersion } from '../version/known-versions';
import { placeOfStatus } from '../operations/operation-schemas';
import type { DescribedOperation } from './version-description';

/** A plan's operation in one version's document: with the version, its lifecycle, and its gaps. */
export function versionedOperation(
  plan: Plan,
  version: KnownVersion,
  table: RouteTable,
  { operation, gaps }: DescribedOperation,
): OpenApiOperation {
  const { drivers } = table.settings;
  const isInPath = drivers.prefixes.length > 0;
  const places = isInPath ? [] : drivers.places(version.text);
  const place = places.find((each) => !isAccept(each)) ?? places[0];
  const allGaps =
    isInPath || place
      ? gaps
      : [...gaps, 'The driver does not say where the version goes. Give it placeVersion().'];

  const deprecation = table.deprecationOf(plan.route, version);
  return {
    ...(place ? withVersion(operation, place) : operation),
    ...(isRetiring(deprecation) && { deprecated: true }),
    ...(deprecation &&
      deprecation.sunsetAt < Infinity && {
        'x-sunset': new Date(deprecation.sunsetAt).toISOString(),
      }),
    ...(allGaps.length > 0 && { 'x-undescribed': allGaps }),
  };
}

function isAccept(place: VersionPlace): boolean {
  return place.in === 'header' && place.name.toLowerCase() === 'accept';
}

function withVersion(operation: OpenApiOperation, place: VersionPlace): OpenApiOperation {
  if (isAccept(place)) return withAcceptedType(operation, place.value);
  const parameter: OpenApiParameter = {
    name: place.name,
    in: place.in,
    description: 'The API version.',
    required: true,
    schema: { type: 'string', enum: [place.value], default: place.value },
  };
  const others =
    operation.parameters?.filter((each) => each.in !== place.in || each.name !== place.name) ?? [];
  return { ...operation, parameters: [...others, parameter] };
}

/** OpenAPI ignores a parameter named Accept. Clients take that header from the replies' media types. */
function withAcceptedType(operation: OpenApiOperation, mediaType: string): OpenApiOperation {
  const responses = mapValues(operation.responses, (response, status) => {
    if (placeOfStatus(status) !== 'success') return response;
    const { 'application/json': json = {}, ...others } = response.content ?? {};
    return { ...response, content: { [mediaType]: json, ...others } };
  });
  return { ...operation, responses };
}
