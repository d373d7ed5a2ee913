import { finished, PassThrough, pipeline, Readable } from 'node:stream';
import { ReadableStream } from 'node:stream/web';
import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { isAnswered } from '../run/route-run';
import { andThen } from '../support/values';

export type ActionMethod = (req: Request, res: Response, next: NextFunction) => unknown;

/** Calls an action, and sends what it returns or resolves to. */
export function actionStep(instance: object, method: ActionMethod): RequestHandler {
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

/** Closes a stream that nothing will read. It may still fail, such as on a missing file. */
export function discard(result: unknown): void {
  if (result instanceof Readable && result.readableFlowing === null)
    result.on('error', () => undefined).destroy();
}

function sendResult(value: unknown, res: Response, next: NextFunction): void {
  if (value instanceof Uint8Array) {
    res.send(Buffer.from(value.buffer, value.byteOffset, value.byteLength));
  } else if (isStream(value) || value instanceof ReadableStream) {
    if (!res.hasHeader('Content-Type')) res.type('bin');
    pipeToResponse(isStream(value) ? value : Readable.fromWeb(value), res, next);
  } else {
    res.json(value);
  }
}

export function isStream(value: unknown): value is Readable {
  const { pipe, on } = (value ?? {}) as Partial<Readable>;
  return typeof pipe === 'function' && typeof on === 'function';
}

/** Unlike `pipeline`, leaves the response usable if the stream fails before its first byte. */
export function pipeToResponse(source: Readable, res: Response, next: NextFunction): void {
  // `res.write` would throw on an object, outside any handler.
  const stream = source.readableObjectMode
    ? pipeline(source, new PassThrough({ writableObjectMode: true }), () => undefined)
    : source;

  finished(stream, { writable: false }, (error) => {
    if (!error || res.destroyed) return;
    stream.unpipe(res);
    // Ending normally would pass off a part as the whole.
    if (res.headersSent) res.destroy();
    else res.removeHeader('Content-Type');
    next(error);
  });
  finished(res, () => (stream as Partial<Readable>).destroy?.());
  stream.pipe(res);
}
