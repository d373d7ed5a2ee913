import { json, type NextFunction, type Request, type Response } from 'express';
import { ApiError } from '../errors/api-error';
import { isJsonType } from '../support/media-type';
import type { Refuse, Step } from '../support/steps';

const MAX_DEPTH = 100;
const PARSER_NAMES = new Set(['jsonParser', 'urlencodedParser', 'textParser', 'rawParser']);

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

const parseJson = json({ type: () => true });

export function isExpressParser(step: Step): boolean {
  return PARSER_NAMES.has(step.name);
}

/** Asks the stream, because on Express 4 `req.body` is `{}` even after a parser skipped it. */
export function wasBodyRead(req: Request): boolean {
  return req.readableDidRead || req.readableEnded;
}

export function hasUnreadBody(req: Request): boolean {
  const { 'content-length': length, 'transfer-encoding': encoding } = req.headers;
  return (encoding !== undefined || Number(length) > 0) && !wasBodyRead(req);
}

/** Parses a JSON body that nothing has read. */
export function readJsonStep(refuse: Refuse): Step {
  return async function readJson(req: Request, res: Response, next: NextFunction) {
    const error = await new Promise((resolve) => {
      parseJson(req, res, resolve);
    });
    const { status = 500, type = '' } = (error ?? {}) as { status?: number; type?: string };
    if (status < 500) {
      const refusal = new ApiError(status, 'body_invalid', CAUSES.get(type) ?? UNKNOWN_CAUSE);
      return refuse(refusal, req, res, next);
    }
    next(error);
  };
}

export function hasUnreadJson(req: Request): boolean {
  return isJsonType(req.headers['content-type']) && !wasBodyRead(req);
}

/** Refuses a body that nothing has read, since it would reach the action unchecked. */
export function requireReadBodyStep(refuse: Refuse): Step {
  const detail = 'This route cannot read a body of this Content-Type. Send application/json.';
  return refusingStep(hasUnreadBody, () => new ApiError(415, 'body_invalid', detail), refuse);
}

/** Refuses a body that would overflow the stack of whatever walks it. */
export function limitDepthStep(refuse: Refuse): Step {
  const detail = `The body is nested too deeply. Send at most ${String(MAX_DEPTH)} levels.`;
  const isTooDeep = (req: Request): boolean => isDeeperThan(MAX_DEPTH, req.body);
  return refusingStep(isTooDeep, () => new ApiError(400, 'body_invalid', detail), refuse);
}

function refusingStep(
  fails: (req: Request) => boolean,
  error: () => ApiError,
  refuse: Refuse,
): Step {
  return function checkBody(req: Request, res: Response, next: NextFunction): unknown {
    if (fails(req)) return refuse(error(), req, res, next);
    next();
  };
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  return levels === 0 || Object.values(value).some((child) => isDeeperThan(levels - 1, child));
}
