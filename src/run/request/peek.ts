import type { IncomingMessage, ServerResponse } from 'node:http';

/** Whether the request comes with content (RFC 9112 §6.3). */
export function hasContent({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

/**
 * Whether middleware has taken the body's bytes. It asks the stream, because `req.body` says
 * nothing: on Express 4 it is `{}` even after a parser skipped it. A peek leaves no listener.
 */
export function wasBodyRead(req: IncomingMessage): boolean {
  return req.readableEnded || (req.readableDidRead && req.readableFlowing !== null);
}

/**
 * Reads the body and puts it back, so that a later reader gets the same bytes. It stops as soon as
 * it has more than `limit` bytes, and gives undefined if the client hangs up.
 */
export function peek(
  req: IncomingMessage,
  res: ServerResponse,
  limit: number,
): Promise<Buffer | undefined> {
  // Node discards an unread body only if nothing has begun to read it.
  res.once('finish', () => req.readableFlowing === null && req.resume());
  return new Promise((resolve) => {
    collect(req, limit, resolve);
  });
}

/**
 * Takes off the listeners of middleware that only listens along, such as a byte counter, and returns
 * the function that puts them back. They would hear a peek twice, and let the bytes run past later readers.
 */
export function suspendListeners(req: IncomingMessage): (() => void) | undefined {
  const listeners = req.rawListeners('data') as ((chunk: unknown) => void)[];
  if (listeners.length === 0) return undefined;
  req.pause().removeAllListeners('data');
  return () => {
    for (const listener of listeners.splice(0)) req.on('data', listener).resume();
  };
}

function collect(req: IncomingMessage, limit: number, done: (bytes?: Buffer) => void): void {
  const encoding = req.readableEncoding ?? undefined;
  const chunks: (Buffer | string)[] = [];
  let size = 0;

  const finish = (bytes?: Buffer): void => {
    req.off('readable', take).off('end', putBack).off('close', finish);
    // The stream needs a tick to notice that we no longer listen.
    process.nextTick(done, bytes);
  };
  const putBack = (): void => {
    if (!req.readableEnded) for (const chunk of chunks.toReversed()) req.unshift(chunk, encoding);
    const buffers = chunks.map((each) =>
      typeof each === 'string' ? Buffer.from(each, encoding) : each,
    );
    finish(Buffer.concat(buffers));
  };
  // Reading past the last byte would end the stream, and a later reader would wait for ever.
  const take = (): boolean => {
    while (req.readableLength > 0) {
      const chunk = req.read(req.readableLength) as Buffer | string;
      chunks.push(chunk);
      size += Buffer.byteLength(chunk, encoding);
    }
    const isDone = req.complete || size > limit;
    if (isDone) putBack();
    return isDone;
  };

  // This asks for data, which also keeps the listener below from ending an empty body.
  if (!req.complete || 'content-length' in req.headers) req.read(0);
  if (req.destroyed) finish();
  else if (!take()) req.on('readable', take).on('end', putBack).on('close', finish);
}
