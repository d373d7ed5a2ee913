import { STATUS_CODES } from 'node:http';
import { show } from '../../errors/config-error';
import type { OpenApiContent, OpenApiOperation } from '../../support/openapi-types';
import { A_STRING, checkOptions } from '../../support/options';
import { mapValues, omit } from '../../support/values';
import { type ChangeOptions, checkDifferent, headChange, invalidChange } from '../helper';
import type { VersionMiddleware } from '../version-middleware';
import { breaking } from '../wording';

/**
 * Where the action answers with the status `current`, older versions get `old`. With 204 they get
 * no body. For `releases()` only.
 *
 * @example
 * apiRouter.releases({ 'orders.destroy': { '<2': [changedStatus(204, 202)] } });
 */
export function changedStatus(
  old: number,
  current: number,
  options: ChangeOptions = {},
): VersionMiddleware {
  for (const status of [old, current]) {
    if (!Number.isInteger(status) || status < 200 || status > 599)
      throw invalidChange(`changedStatus() got ${show(status)}. Pass a status from 200 to 599.`);
  }
  checkDifferent('changedStatus()', 'status', old, current);
  checkOptions('changedStatus()', options, { description: A_STRING });
  const [was, is] = [String(old), String(current)];
  return headChange(
    {
      name: `changedStatus(${was}, ${is})`,
      status: (status) => (status === current ? old : status),
      oldOperation: (operation) => withResponseMoved(operation, is, was),
      subjects: [was, is],
      ended: () => breaking(`the status ${was} is now ${is}`),
      begun: () => breaking(`the status ${is} is now ${was}`),
    },
    options,
  );
}

function withResponseMoved(
  operation: OpenApiOperation,
  from: string,
  to: string,
): OpenApiOperation {
  const { [from]: moved, [to]: existing } = operation.responses;
  if (!moved) return operation;
  const { content: _content, ...head } = { ...moved, ...existing };
  const content = to === '204' ? {} : eitherContent(moved.content, existing?.content);
  const response = {
    ...head,
    ...(head.description === STATUS_CODES[from] && { description: STATUS_CODES[to] ?? to }),
    ...(Object.keys(content).length > 0 && { content }),
  };
  return { ...operation, responses: { ...omit(operation.responses, [from]), [to]: response } };
}

function eitherContent(a: OpenApiContent = {}, b: OpenApiContent = {}): OpenApiContent {
  return mapValues({ ...a, ...b }, (media, type) => {
    const [first, second] = [a[type]?.schema, b[type]?.schema];
    return first && second && first !== second
      ? { ...media, schema: { anyOf: [first, second] } }
      : media;
  });
}
