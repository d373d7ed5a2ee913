import { Readable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { isAnswered, RouteRun } from '../run/route-run';
import { andThen } from '../support/promises';
import { close, isWriteOnly, kindOf, pipeToResponse, takesNoBody, toStream } from './streams';
import { sendBlob, sendFetchResponse } from './web-results';

export type ActionMethod = (req: Request, res: Response, next: NextFunction) => unknown;

type Sender = (res: Response, next: NextFunction) => void;

/** Calls an action, and sends what it returns or resolves to. */
export function actionStep(instance: object | undefined, method: ActionMethod): RequestHandler {
  return function action(req, res, next) {
    let calledNext = false;
    let piped: Partial<Readable> | undefined;
    const result = method.call(instance, req, res, (signal?: unknown) => {
      calledNext = true;
      // A generator's code runs while it is sent. Its end must not pass for a whole reply.
      if (piped && (signal || !res.headersSent)) piped.unpipe?.(res);
      next(signal);
    });
    return andThen(result, (value) => {
      if (value === undefined || value === res || isWriteOnly(value)) return;
      const stream = unlockedStream(value);
      if (calledNext) discard(stream ?? value);
      else if (stream && takesStream(stream, req, res)) piped = sendStream(stream, res, next);
      else if (stream || isAnswered(req, res)) discard(stream ?? value);
      else sendResult(value, res, next);
    });
  };
}

/** A stream may follow headers that were sent early, unless the action is sending it already. */
function takesStream(stream: Readable, req: Request, res: Response): boolean {
  // `pipe` listens for this event on its destination.
  if (stream.readableFlowing !== null && res.listenerCount('unpipe') > 0) return false;
  if (!isAnswered(req, res)) return true;
  return stream.readableFlowing === null && !res.writableEnded && !RouteRun.of(req)?.hasFailed;
}

/** Closes a result that nothing will read. */
export function discard(result: unknown): void {
  const source = kindOf(result) === 'Response' ? (result as globalThis.Response).body : result;
  const stream = unlockedStream(source);
  if (stream?.readableFlowing === null) close(stream);
}

function unlockedStream(value: unknown): Readable | undefined {
  const isInUse = kindOf(value) === 'ReadableStream' && (value as ReadableStream).locked;
  return isInUse ? undefined : toStream(value);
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

function sendStream(
  stream: Readable,
  res: Response,
  next: NextFunction,
): Partial<Readable> | undefined {
  function setDefaultType(): void {
    if (!res.headersSent && !res.hasHeader('Content-Type')) res.type('bin');
  }
  // Until its first piece, a generator may answer in another way, such as with res.json().
  if (stream instanceof Readable && !takesNoBody(res))
    stream.prependOnceListener('data', setDefaultType);
  else setDefaultType();
  return pipeToResponse(stream, res, next);
}
