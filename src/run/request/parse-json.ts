import { Readable } from 'node:stream';
import { json, type Request, type Response } from 'express';
import { ApiError } from '../../errors/api-error';
import { hasContent, peek } from './peek';

// The default of express.json().
const LIMIT = 100 * 1024;

// The parser's own messages quote the body, so each cause has one of ours.
const CAUSES = new Map([
  ['entity.parse.failed', 'The body is not valid JSON. Send a JSON object or list.'],
  ['entity.too.large', 'The body is too large. Send at most 100 kB.'],
  ['charset.unsupported', 'The charset of the body is not supported. Send UTF-8.'],
  [
    'encoding.unsupported',
    'The Content-Encoding of the body is not supported. Send gzip, or none.',
  ],
]);
const UNKNOWN_CAUSE = 'The body could not be read. Check its Content-Length and Content-Encoding.';

const parser = json({ type: () => true, limit: LIMIT });

/** The value of a JSON body, or its refusal. The bytes stay in the request. */
export async function parseJsonBody(req: Request, res: Response): Promise<unknown> {
  if (!hasContent(req)) return {};
  if (Number(req.headers['content-length']) > LIMIT) return refusal(413, 'entity.too.large');
  const bytes = await peek(req, res, LIMIT);
  if (!bytes) return unreadable();
  if (bytes.length > LIMIT) return refusal(413, 'entity.too.large');

  // Express's own parser reads a copy, so that charsets and compression work as the app expects.
  const copy = Object.assign(Readable.from([bytes]), { headers: req.headers }) as Request;
  const error = await new Promise((resolve) => {
    parser(copy, res, resolve);
  });
  if (!error) return copy.body;
  const { status = 500, type } = error as { status?: number; type?: string };
  if (status >= 500) throw error as Error;
  return refusal(status, type);
}

export function unreadable(): ApiError {
  return refusal(400);
}

function refusal(status: number, cause = ''): ApiError {
  return new ApiError(status, 'body_invalid', CAUSES.get(cause) ?? UNKNOWN_CAUSE);
}
