import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { show } from '../../errors/config-error';
import { isToken, splitOutsideQuotes } from '../../support/header-syntax';
import type { OpenApiOperation, OpenApiResponse } from '../../support/openapi-types';
import { A_STRING, checkOptions, expecting } from '../../support/options';
import { setOwn } from '../../support/properties';
import { isRecord, mapValues } from '../../support/values';
import { deleteField, fieldOf } from '../fields';
import {
  type ChangeOptions,
  checkDifferent,
  checkSides,
  headChange,
  invalidChange,
} from '../helper';
import type { VersionMiddleware } from '../version-middleware';
import { breaking } from '../wording';

/** The options of `renameHeader()`. */
export interface RenameHeaderOptions extends ChangeOptions {
  /** `false` leaves requests alone. */
  readonly request?: false;
  /** `false` leaves replies alone. */
  readonly response?: false;
}

const FALSE = expecting('false', (value) => value === false);

/**
 * Older versions call the header `old`, in requests and in every reply. For `releases()` only.
 *
 * @example
 * apiRouter.releases({ all: { '<2': [renameHeader('X-Request-Id', 'Request-Id')] } });
 */
export function renameHeader(
  old: string,
  current: string,
  options: RenameHeaderOptions = {},
): VersionMiddleware {
  for (const name of [old, current]) {
    if (!isToken(name))
      throw invalidChange(`renameHeader() got ${show(name)}. Pass a header's name.`);
  }
  const [oldKey, currentKey] = [old.toLowerCase(), current.toLowerCase()];
  checkDifferent('renameHeader()', 'name', oldKey, currentKey);
  checkOptions('renameHeader()', options, {
    request: FALSE,
    response: FALSE,
    description: A_STRING,
  });
  checkSides('renameHeader()', options);
  const [inRequests, inReplies] = [options.request !== false, options.response !== false];
  const oldName = (name: string): string => (name.toLowerCase() === currentKey ? old : name);

  function renameInRequest(headers: IncomingHttpHeaders): void {
    const value = fieldOf(headers, oldKey);
    if (value === undefined) return;
    deleteField(headers, oldKey);
    setOwn(headers, currentKey, value);
  }

  function renameInReply(res: ServerResponse): void {
    // A cache must tell requests apart by the header that the client really sends.
    if (inRequests) listAlso(res, 'Vary', currentKey, old);
    if (!inReplies) return;
    listAlso(res, 'Access-Control-Expose-Headers', currentKey, old);
    const value = res.getHeader(currentKey);
    if (value === undefined) return;
    res.removeHeader(currentKey);
    res.setHeader(old, value);
  }

  function oldOperation(operation: OpenApiOperation): OpenApiOperation {
    const parameters = operation.parameters?.map((each) =>
      each.in === 'header' ? { ...each, name: oldName(each.name) } : each,
    );
    return {
      ...operation,
      ...(inRequests && parameters && { parameters }),
      ...(inReplies && { responses: mapValues(operation.responses, oldResponse) }),
    };
  }

  function oldResponse(response: OpenApiResponse): OpenApiResponse {
    if (!isRecord(response.headers)) return response;
    const headers = Object.entries(response.headers).map(
      ([name, header]) => [oldName(name), header] as const,
    );
    return { ...response, headers: Object.fromEntries(headers) };
  }

  return headChange(
    {
      name: `renameHeader(${oldKey}, ${currentKey})`,
      request: inRequests ? renameInRequest : undefined,
      reply: renameInReply,
      oldOperation,
      subjects: [old, current],
      ended: () => breaking(`the header ${old} is now called ${current}`),
      begun: () => breaking(`the header ${current} is now called ${old}`),
    },
    options,
  );
}

/** Adds `name` to a header that is a list of names, if that has `listed`. */
function listAlso(res: ServerResponse, header: string, listed: string, name: string): void {
  const value = String(res.getHeader(header) ?? '');
  const names = splitOutsideQuotes(value.toLowerCase(), ',');
  if (names.includes(listed) && !names.includes(name.toLowerCase()))
    res.setHeader(header, `${value}, ${name}`);
}
