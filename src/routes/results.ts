import type { Readable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { isAnswered } from '../run/route-run';
import { andThen } from '../support/values';
import { close, kindOf, pipeToResponse, toStream } from './streams';
import { sendBlob, sendFetchResponse } from './web-results';

export type ActionMethod = (req: Request, res: Response, next: NextFunction) => unknown;

type Sender = (res: Response, next: NextFunction) => void;

/** Calls an action, and sends what it returns or resolves to. */
export function actionStep(instance: object | undefined, method: ActionMethod): RequestHandler {
  return function action(req, res, next) {
    let calledNext = false;
    const result = method.call(instance, req, res, (signal?: unknown) => {
      calledNext = true;
      next(signal);
    });
    return andThen(result, (value) => {
      if (value === undefined || value === res) return;
      if (!calledNext && !isAnswered(req, res)) sendResult(value, res, next);
      else discard(value);
    });
  };
}

/** Closes a result that nothing will read. */
export function discard(result: unknown): void {
  const source = kindOf(result) === 'Response' ? (result as globalThis.Response).body : result;
  const isInUse = kindOf(source) === 'ReadableStream' && (source as ReadableStream).locked;
  const stream = isInUse ? undefined : toStream(source);
  if (stream?.readableFlowing === null) close(stream);
}

function sendResult(value: unknown, res: Response, next: NextFunction): void {
  const send = streamSender(value);
  if (send) send(res, next);
  else if (!isUint8Array(value)) res.json(value);
  else res.send(Buffer.from(value.buffer, value.byteOffset, value.byteLength));
}

/** How to send a result whose bytes have to be read. Undefined for any other. */
export function streamSender(value: unknown): Sender | undefined {
  const kind = kindOf(value);
  if (kind === 'Response') return sendFetchResponse.bind(undefined, value as globalThis.Response);
  if (kind === 'Blob' || kind === 'File') return sendBlob.bind(undefined, value as Blob);
  const stream = toStream(value);
  return stream && sendStream.bind(undefined, stream);
}

function sendStream(stream: Readable, res: Response, next: NextFunction): void {
  if (!res.headersSent && !res.hasHeader('Content-Type')) res.type('bin');
  pipeToResponse(stream, res, next);
}
