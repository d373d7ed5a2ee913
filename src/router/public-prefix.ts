import type { Request } from 'express';
import { ConfigError, show } from '../errors/config-error';
import { encodeUri } from '../support/header-syntax';
import { isThenable } from '../support/promises';

/** What a proxy strips from the start of the path: text, or a function that finds it in a request. */
type PublicPrefix = string | ((req: Request) => string | null | undefined);

const DOT_SEGMENT = /^(?:\.|%2e){1,2}$/i;
const MORE_THAN_A_PATH = /^[a-z][\da-z+.-]*:|^\/\/|[?#\\]/i;

/** Gives `''`, or a path such as `/shop`. */
export function readPublicPrefix(option: PublicPrefix = ''): (req: Request) => string {
  if (typeof option === 'function') {
    return function publicPrefix(req) {
      const given: unknown = option(req);
      if (isThenable(given)) throw notSynchronous(given);
      return typeof given === 'string' ? toPath(given) : '';
    };
  }
  if (MORE_THAN_A_PATH.test(option) || option.split('/').some((each) => DOT_SEGMENT.test(each))) {
    throw new ConfigError(
      'option_invalid',
      `The option publicPrefix is ${show(option)}. Write only the path that the proxy strips, such as '/shop'.`,
    );
  }
  const path = toPath(option);
  return () => path;
}

/** The text may be a client's, so nothing in it may name a host, end the path, or climb out of it. */
function toPath(text: string): string {
  return text
    .split('/')
    .filter((segment) => segment !== '' && !DOT_SEGMENT.test(segment))
    .map((segment) => `/${encodeUri(segment).replace(/[?#,;[\]]/g, encodeURIComponent)}`)
    .join('');
}

function notSynchronous(promise: PromiseLike<unknown>): ConfigError {
  // Its rejection would otherwise end the process.
  promise.then(undefined, () => undefined);
  return new ConfigError(
    'option_invalid',
    "The function in the option publicPrefix gave a promise. Return the text at once, as in (req) => req.get('X-Forwarded-Prefix').",
  );
}
