import { STATUS_CODES } from 'node:http';
import { bindSchema } from '../changes/bind';
import type { Description } from '../routes/description';
import type { OpenApiOperation, OpenApiResponse } from '../support/openapi-types';
import type { Plan } from '../table/model';
import type { Settings } from '../table/settings';
import { mapSchemas, placeOfStatus } from './operation-schemas';
import { VALIDATION_PROBLEM } from './problem-schema';
import { parametersOf, requestBodyOf } from './request';
import type { SchemaCatalog } from './schemas/catalog';
import type { Report } from './schemas/json-schema';

export const REPLY_GAP = 'The reply is not described. Give it `returns`.';

/** What the action of a plan accepts and returns, before any version middleware. */
export function currentOperation(
  plan: Plan,
  settings: Settings,
  catalog: SchemaCatalog,
  report: Report,
): OpenApiOperation {
  const { returns, ...fields } = descriptionOf(plan);
  const written = mapSchemas({ ...fields, responses: fields.responses ?? {} }, (schema, place) =>
    catalog.describe(
      bindSchema(schema, plan.changeSet),
      place === 'body' || place === 'parameter' ? 'input' : 'output',
      report,
    ),
  );

  const context = { catalog, validation: settings.validation, report };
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
    const schema = catalog.describe(bindSchema(returns, plan.changeSet), 'output', report);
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
        422: validationFailure(settings, catalog, report),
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
export function descriptionOf({ route, action }: Plan): Description {
  return { ...route.declaration.description, ...action.description };
}

function validationFailure(
  settings: Settings,
  catalog: SchemaCatalog,
  report: Report,
): OpenApiResponse {
  const description = 'The request is not valid.';
  if (!settings.sendsProblems) return { description };
  const schema = catalog.describe(VALIDATION_PROBLEM, 'output', report);
  return { description, content: { 'application/problem+json': { schema } } };
}
