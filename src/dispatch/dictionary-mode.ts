import type { Request, Response } from 'express';

// From Node 24 on, V8 copes well with such objects, and a dictionary is the slower of the two.
const HELPS = Number.parseInt(process.versions.node) < 24;

/**
 * Express swaps the prototype of each `req` and `res`, after which V8 gives every one of them a
 * hidden class of its own: each new property copies that class, and each read misses its cache.
 * Deleting a property turns the object into a dictionary, where both are cheap. Nothing else
 * changes, since the property is put back. docs/performance.md has the measurement.
 */
export function useDictionaryMode(req: Request, res: Response): void {
  if (!HELPS) return;

  const { next } = req;
  delete req.next;
  req.next = next;

  const { locals } = res;
  delete (res as Partial<Response>).locals;
  res.locals = locals;
}
