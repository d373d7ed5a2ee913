import type { Request, Response } from 'express';

/**
 * Express swaps the prototype of each `req` and `res`, after which V8 gives every one of them a
 * hidden class of its own: each new property copies that class, and each read misses its cache.
 * Deleting a property turns the object into a dictionary, where both are cheap. Nothing else
 * changes, since the property is put back. docs/performance.md has the measurement.
 */
export function useDictionaryMode(req: Request, res: Response): void {
  const { next } = req;
  delete req.next;
  req.next = next;

  const { locals } = res;
  delete (res as Partial<Response>).locals;
  res.locals = locals;
}
