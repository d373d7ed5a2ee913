import type { Request, RequestHandler, Response } from 'express';
import { requestContexts } from '../../dispatch/request-context';
import { ApiError } from '../../errors/api-error';
import { messageOf } from '../../errors/config-error';
import type { ApiRouter } from '../../router/api-router';
import { isJsonType } from '../../support/media-type';
import { A_FUNCTION, checkOptions } from '../../support/options';
import { attempt } from '../../support/promises';
import { modelOf } from '../../table/registry';
import { decode, type Inspection, inspectReply, MAX_BYTES } from './inspect-reply';
import type { ReplyIssue } from './reply-issue';
import { ReplySchemas } from './reply-schemas';
import type { ReplyValidator } from './reply-validator';

/** A reply that does not fit its version's OpenAPI document. */
export interface ReplyMismatch {
  /** The request that got it. */
  readonly req: Request;
  /** The served version. */
  readonly version: string;
  /** The declared path, such as `/users/:id`. */
  readonly route: string;
  /** The reply's status. */
  readonly status: number;
  /** Where it does not fit, and why. No value of the reply is in here. */
  readonly errors: readonly ReplyIssue[];
}

/** The options of `checkReplies()`. */
export interface CheckRepliesOptions {
  /** Is told of each mismatch. The reply then goes out unchanged, and not as a 500. */
  readonly onMismatch?: (mismatch: ReplyMismatch) => unknown;
}

const HAS_NO_WHOLE_BODY = [204, 205, 206, 304];
/** What a reply has if the app sends JSON as text or bytes, and does not say so. */
const DEFAULT_TYPES = /^(?:$|text\/(?:html|plain)|application\/octet-stream)/i;

/**
 * A middleware that validates the JSON that versioned routes send against each version's OpenAPI
 * document. A reply that does not fit, or has a field that its schema does not declare, becomes a
 * 500 with the code `reply_invalid`. Mount it before the API router. It needs the package `ajv`.
 *
 * @example
 * if (process.env.NODE_ENV === 'test') app.use(checkReplies(apiRouter));
 * app.use('/api', apiRouter);
 */
export function checkReplies(
  apiRouter: ApiRouter,
  options: CheckRepliesOptions = {},
): RequestHandler {
  const { table } = modelOf(apiRouter);
  checkOptions('checkReplies()', options, { onMismatch: A_FUNCTION });
  const { onMismatch } = options;
  const schemas = new ReplySchemas(table);
  const warned = new Set<string>();

  function inspectionOf(req: Request, res: Response, isWhole: boolean): Inspection | undefined {
    const context = requestContexts.get(req);
    const status = res.statusCode;
    if (!context?.plan || !context.version || HAS_NO_WHOLE_BODY.includes(status)) return undefined;
    const { plan, version, isRefused } = context;
    const contentType = res.get('Content-Type');
    const isJson = isJsonType(contentType);
    // A stream of another type must not be held back.
    if (!isJson && !(isWhole && DEFAULT_TYPES.test(contentType ?? ''))) return undefined;

    const warn = (reason: string): void => {
      const message = `checkReplies() let a reply of ${String(plan.path)} in version ${version.text} pass unchecked: ${reason}`;
      if (!warned.has(message)) process.emitWarning(message, { code: 'LAPIV_REPLY_UNCHECKED' });
      warned.add(message);
    };
    const validate = schemas.validatorOf(plan, version, { status, contentType, isRefused });
    if (!validate) return undefined;

    return {
      holdsBack: !onMismatch,
      tooLarge: () => {
        warn(`it has more than ${String(MAX_BYTES / 1e6)} MB.`);
      },
      judge(bytes) {
        let errors: readonly ReplyIssue[] = [];
        try {
          errors = issuesIn(decode(bytes, res.get('Content-Encoding')), validate, isJson);
        } catch (error) {
          warn(messageOf(error));
        }
        if (errors.length === 0) return undefined;
        const mismatch = { req, version: version.text, route: plan.path.text, status, errors };
        if (!onMismatch) return problemOf(mismatch);
        attempt(() => onMismatch(mismatch), reportFailure);
        return undefined;
      },
    };
  }

  return function checkReply(req, res, next) {
    if (req.method !== 'HEAD') {
      const isVersioned = (): boolean => requestContexts.get(req)?.table === table;
      inspectReply(res, isVersioned, (isWhole) => inspectionOf(req, res, isWhole));
    }
    next();
  };
}

function issuesIn(text: string, validate: ReplyValidator, mustBeJson: boolean): ReplyIssue[] {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    // The parser's own message quotes the text.
    return mustBeJson ? [{ path: '', message: 'is not valid JSON' }] : [];
  }
  return validate(value);
}

function problemOf({ req, version, route, status, errors }: ReplyMismatch): object {
  const detail = `The ${String(status)} reply of ${req.method} ${route} does not fit the OpenAPI document of version ${version}. Correct the action, or its schema.`;
  return { ...new ApiError(500, 'reply_invalid', detail).toJSON(), errors };
}

function reportFailure(error: unknown): void {
  process.emitWarning(`The onMismatch of checkReplies() failed: ${messageOf(error)}`);
}
