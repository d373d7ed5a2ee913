import type { Socket } from 'node:net';

const STATUS_LINE = /^HTTP\/1\.[01] (\d{3})/;
const WRITERS = ['write', 'end'] as const;

/**
 * A WebSocket library answers on the socket, so `res` never learns the status. This reads it from the
 * first bytes that are written. The result stops watching, and gives the status if there was one.
 */
export function watchUpgrade(socket: Socket): () => number | undefined {
  let status: number | undefined;
  let isWatching = true;

  const undoers = WRITERS.map((name) => {
    const original = Reflect.get(socket, name) as (...args: unknown[]) => unknown;
    function watch(this: Socket, ...args: unknown[]): unknown {
      if (isWatching) status = statusIn(args[0]);
      stop();
      return original.apply(this, args);
    }
    Reflect.set(socket, name, watch);
    // A wrapper that was put around ours since then must stay.
    return () => Reflect.get(socket, name) === watch && Reflect.set(socket, name, original);
  });

  function stop(): number | undefined {
    isWatching = false;
    for (const undo of undoers) undo();
    return status;
  }
  return stop;
}

function statusIn(chunk: unknown): number | undefined {
  const text = Buffer.isBuffer(chunk) ? chunk.toString('latin1', 0, 16) : chunk;
  const digits = typeof text === 'string' ? STATUS_LINE.exec(text)?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}
