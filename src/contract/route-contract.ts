import { descriptionOf } from '../operations/current-operation';
import { placeOfStatus } from '../operations/operation-schemas';
import { ANONYMOUS } from '../support/classes';
import type { JsonSchema, OpenApiOperation } from '../support/openapi-types';
import { mapValues } from '../support/values';
import type { Plan } from '../table/model';
import type { RouterMiddleware } from '../table/registry';
import { middlewareNamesOf } from '../table/rows';
import type { RouteContract } from './contract';

/** The part of a route's contract that is the same in all versions with this plan. */
export type PlanContract = Omit<RouteContract, 'changes' | 'hiddenBy'>;

export function planContract(
  plan: Plan,
  { parameters = [], requestBody, responses }: OpenApiOperation,
  routerMiddleware: readonly RouterMiddleware[],
  standalone: (schema: JsonSchema | undefined) => JsonSchema,
): PlanContract {
  const { route, action, signature, path } = plan;
  const ofRouter = routerMiddleware.filter(
    ({ layer, covers }) => layer <= route.layer && covers(path.text),
  );
  const middleware = [
    ...ofRouter.map(({ name }) => name),
    ...middlewareNamesOf(plan),
    ...(signature?.otherNames ?? []),
  ];
  // The 422 that we add follows from the request's schemas, and is no promise of the app's.
  const promised = Object.entries(responses).filter(
    ([status]) =>
      (placeOfStatus(status) === 'success' && status !== '2XX') ||
      status in (descriptionOf(plan).responses ?? {}),
  );

  return {
    from: action.controller?.version.text ?? null,
    sunset: isoOf(route.declaration.policy?.sunsetAt),
    middleware: middleware.filter((name) => name !== ANONYMOUS),
    authorized: signature?.authorized.map((roles) => roles.toSorted()) ?? [],
    parameters: Object.fromEntries(
      parameters.map(({ in: place, name, required = false, schema }) => [
        `${place} ${name}`,
        { required, schema: standalone(schema) },
      ]),
    ),
    body: requestBody
      ? {
          required: requestBody.required ?? false,
          content: mapValues(requestBody.content, ({ schema }) => standalone(schema)),
        }
      : null,
    responses: Object.fromEntries(
      promised.flatMap(([status, { content }]) =>
        content
          ? Object.entries(content).map(([type, { schema }]) => [
              `${status} ${type}`,
              standalone(schema),
            ])
          : [[status, {}]],
      ),
    ),
  };
}

export function isoOf(time = Infinity): string | null {
  return time < Infinity ? new Date(time).toISOString() : null;
}
