import { STATUS_CODES } from 'node:http';
import { bindSchema } from '../changes/bind';
import type { Description } from '../routes/description';
import type { OpenApiOperation, OpenApiResponse } from '../support/openapi-types';
import { checkOperation } from './check-operation';
import { formOf, mapSchemas, placeOfStatus } from './operation-schemas';
import { VALIDATION_PROBLEM } from './problem-schema';
import type { PlannedRoute } from './planned-route';
import { parametersOf, requestBodyOf, type RequestContext } from './request';

export const REPLY_GAP = 'The reply is not described. Give it `returns`.';

export interface OperationContext extends RequestContext {
  /** Whether refusals are our problem documents, and not the app's own. */
  readonly sendsProblems: boolean;
}

/** What the action of a plan accepts and returns, before any version middleware. */
export function currentOperation(plan: PlannedRoute, context: OperationContext): OpenApiOperation {
  const { view, report } = context;
  const { returns, ...fields } = descriptionOf(plan);
  checkOperation(fields, String(plan.path));
  const written = mapSchemas(
    { ...fields, responses: fields.responses ?? {} } as OpenApiOperation,
    (schema, place) =>
      view.graph.describe(
        bindSchema(schema, plan.changeSet),
        formOf(place, plan.path.method),
        report,
      ),
  );

  const all = [...parametersOf(plan, context), ...(written.parameters ?? [])];
  const byKey = new Map<string, (typeof all)[number]>();
  for (const each of all)
    byKey.set(`${each.in} ${each.name}`, { ...byKey.get(`${each.in} ${each.name}`), ...each });
  const requestBody = written.requestBody ?? requestBodyOf(plan, context);

  const described = Object.keys(written.responses).find(
    (status) => placeOfStatus(status) === 'success' && !(returns && status === '204'),
  );
  const status = described ?? String(plan.signature?.successStatus ?? (returns ? 200 : '2XX'));
  const own = written.responses[status];
  const success: OpenApiResponse = { description: STATUS_CODES[status] ?? 'Success' };
  if (returns) {
    const schema = view.graph.describe(bindSchema(returns, plan.changeSet), 'output', report);
    success.content = { 'application/json': { schema } };
  } else if (!described && status !== '204') {
    report(REPLY_GAP);
  }

  return {
    ...written,
    ...(byKey.size > 0 && { parameters: [...byKey.values()] }),
    ...(requestBody && { requestBody }),
    responses: {
      ...(Object.keys(plan.schemas).length > 0 && {
        422: validationFailure(context),
      }),
      ...written.responses,
      [status]: {
        ...success,
        ...own,
        ...(success.content && { content: { ...success.content, ...own?.content } }),
      },
    },
  };
}

/** The action's description wins over the route's, field by field. */
export function descriptionOf({ route, action }: PlannedRoute): Description {
  return { ...route.declaration.description, ...action.description };
}

function validationFailure({ view, sendsProblems, report }: OperationContext): OpenApiResponse {
  const description = 'The request is not valid.';
  if (!sendsProblems) return { description };
  const schema = view.graph.describe(VALIDATION_PROBLEM, 'output', report);
  return { description, content: { 'application/problem+json': { schema } } };
}
