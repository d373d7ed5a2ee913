import type { Request, Response } from 'express';

// From Node 24 on, V8 copes well with such objects, and a dictionary is the slower of the two.
export const DICTIONARY_MODE_HELPS = Number.parseInt(process.versions.node) < 24;

const FIRST = Symbol('lapiv.first');
const SECOND = Symbol('lapiv.second');

/**
 * Express swaps the prototype of each `req` and `res`, after which V8 gives every one of them a
 * hidden class of its own: each new property copies that class, and each read misses its cache.
 * In a dictionary, both are cheap.
 */
export function useDictionaryMode(req: Request, res: Response): void {
  if (!DICTIONARY_MODE_HELPS) return;
  toDictionary(req);
  toDictionary(res);
}

/** Deleting any property but the newest has this effect. The app's own are left alone. */
function toDictionary(object: object): void {
  Reflect.set(object, FIRST, true);
  Reflect.set(object, SECOND, true);
  Reflect.deleteProperty(object, FIRST);
  Reflect.deleteProperty(object, SECOND);
}
