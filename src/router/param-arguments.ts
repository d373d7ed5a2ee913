import { type RequestParamHandler, Router } from 'express';
import { isExpress5 } from '../paths/tokens';

/** Express 4's `router.param(fn)`, which turns the second argument of later calls into a callback. */
type Converter = (name: string, option: unknown) => unknown;

interface Param {
  readonly name: string;
  readonly callback: RequestParamHandler;
}

/** Reads the arguments of `apiRouter.param()` as the installed Express does. */
export class ParamArguments {
  readonly #converters: Converter[] = [];

  /** The callback that the call declares, if it declares one. */
  read(given: unknown, option: unknown): Param[] {
    if (typeof given === 'function' && !isExpress5) {
      this.#converters.push(given as Converter);
      return [];
    }
    // Express 4 still takes ':id' for 'id'.
    const name = (isExpress5 ? given : String(given).replace(/^:/, '')) as string;
    let callback = option as RequestParamHandler;
    for (const convert of this.#converters) {
      const converted = convert(name, callback);
      if (converted) callback = converted as RequestParamHandler;
    }
    // For a mistaken call, Express gives its own error.
    Router().param(name, callback);
    return [{ name, callback }];
  }
}
