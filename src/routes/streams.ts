import { once } from 'node:events';
import { finished, PassThrough, pipeline, Readable, Writable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import type { NextFunction, Response } from 'express';

export function isStream(value: unknown): value is Readable {
  const { pipe, on } = (value ?? {}) as Partial<Readable>;
  return typeof pipe === 'function' && typeof on === 'function';
}

/** Such as the file that `req.pipe(file)` gives. It has `pipe`, but nothing to send. */
export function isWriteOnly(value: unknown): boolean {
  return value instanceof Writable && !('read' in value);
}

/** A built-in's class by name. Unlike `instanceof`, it also knows one of another realm or package. */
export function kindOf(value: unknown): unknown {
  return (value as { [Symbol.toStringTag]?: unknown } | null | undefined)?.[Symbol.toStringTag];
}

/** By its methods, since a compiler may have replaced it with an object of its own. */
function isAsyncGenerator(value: unknown): value is AsyncGenerator {
  const object = (value ?? {}) as Partial<AsyncGenerator>;
  return (
    typeof object[Symbol.asyncIterator] === 'function' &&
    typeof object.next === 'function' &&
    typeof object.throw === 'function'
  );
}

/** Whether a value is a Node stream, a web stream or an async generator. */
export function isStreamable(value: unknown): boolean {
  return isStream(value) || kindOf(value) === 'ReadableStream' || isAsyncGenerator(value);
}

/** Undefined unless the value is streamable. */
export function toStream(value: unknown): Readable | undefined {
  if (isStream(value)) return value;
  if (kindOf(value) === 'ReadableStream') return Readable.fromWeb(value as ReadableStream);
  return isAsyncGenerator(value) ? Readable.from(value, { objectMode: false }) : undefined;
}

/** Closes a stream that nothing will read. It may still fail, such as on a missing file. */
export function close(stream: Readable): void {
  (stream.on('error', () => undefined) as Partial<Readable>).destroy?.();
}

/** Node drops what is written to such a response, so nothing would hold back an endless stream. */
export function takesNoBody({ req, statusCode }: Response): boolean {
  return req.method === 'HEAD' || statusCode === 204 || statusCode === 304;
}

/**
 * Unlike `pipeline`, leaves the response usable if the stream fails before its first byte. Gives
 * the stream that is piped, if any.
 */
export function pipeToResponse(
  source: Readable,
  res: Response,
  next: NextFunction,
): Partial<Readable> | undefined {
  function fail(error: unknown): void {
    // Ending normally would pass off a part as the whole.
    if (res.headersSent) res.destroy();
    else res.removeHeader('Content-Type');
    next(error);
  }
  // An object that only has `pipe`, such as that of the package `send`, answers HEAD itself.
  if (takesNoBody(res) && 'read' in source) {
    endUnread(source, res).catch(fail);
    return undefined;
  }

  // `res.write` would throw on an object, outside any handler.
  const stream = source.readableObjectMode
    ? pipeline(source, new PassThrough({ writableObjectMode: true }), () => undefined)
    : source;
  finished(stream, { writable: false }, (error) => {
    if (!error || res.destroyed || res.writableEnded) return;
    (stream as Partial<Readable>).unpipe?.(res);
    fail(error);
  });
  finished(res, () => (stream as Partial<Readable>).destroy?.());
  stream.pipe(res);
  // A generator, or a change, may set the status as late as the first write.
  if (stream instanceof Readable) {
    stream.once('data', () => {
      if (!takesNoBody(res)) return;
      close(stream.unpipe(res));
      res.end();
    });
  }
  return stream;
}

async function endUnread(source: Readable, res: Response): Promise<void> {
  // A file that cannot be opened gives the same error as for GET.
  if ('pending' in source && source.pending === true && 'path' in source)
    await once(source, 'ready');
  close(source);
  res.end();
}
