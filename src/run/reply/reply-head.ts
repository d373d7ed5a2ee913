import type { Response } from 'express';
import type { ReplyEdit } from '../../changes/edits';
import type { Reply } from '../../changes/version-middleware';
import { isJsonType } from '../../support/media-type';

const LIST_HEADERS = new Set(['link', 'set-cookie', 'vary']);
const JSON_STREAM_TYPE =
  /^(?:text\/event-stream|application\/(?:x-)?(?:ndjson|jsonl|jsonlines|json-seq))[ \t]*(?:;|$)/i;

/** Gives the response the status and the headers that hooks have set. */
export function applyHead(res: Response, { status, headers }: Reply): void {
  res.status(status);
  for (const [name, value] of Object.entries(headers)) {
    const text = typeof value === 'object' ? [...value] : String(value);
    if (LIST_HEADERS.has(name.toLowerCase())) res.append(name, text);
    else res.set(name, text);
  }
}

/** For a reply that no hook has seen, whose status is therefore still the current one. */
export function changeStatus(res: Response, edits: readonly ReplyEdit[]): void {
  const status = edits.reduce((current, edit) => edit.status?.(current) ?? current, res.statusCode);
  if (status === res.statusCode) return;
  res.statusCode = status;
  if (status !== 204) return;
  for (const name of ['Content-Type', 'Content-Length', 'Content-Encoding', 'Transfer-Encoding'])
    res.removeHeader(name);
}

/** What the app said about the bytes of the current shape is untrue of any other. */
export function forgetBytes(res: Response): void {
  for (const name of ['Content-Length', 'Content-Digest', 'Repr-Digest', 'Digest', 'Content-MD5'])
    res.removeHeader(name);
}

/** Whether the reply holds data of the kind that changes are about. */
export function carriesJson(res: Response): boolean {
  const type = String(res.getHeader('Content-Type'));
  return isJsonType(type) || JSON_STREAM_TYPE.test(type);
}

/** The status of an error that blames the client. */
export function clientErrorStatus(error: unknown): number | undefined {
  const { status, statusCode, httpCode } = Object(error) as Record<string, unknown>;
  const code = [status, statusCode, httpCode].find((value) => typeof value === 'number');
  return code !== undefined && code >= 400 && code < 500 ? code : undefined;
}
