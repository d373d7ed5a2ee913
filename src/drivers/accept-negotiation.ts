import type { Request } from 'express';
import { splitOutsideQuotes } from '../support/header-syntax';
import { type AcceptSyntax, plainFormsOf } from './accept-header';

type Accepts = (this: Request, ...offers: unknown[]) => unknown;

/**
 * For Express, `application/json; version=2` does not match `json`, so `res.format()` would answer
 * 406. This gives one request a `req.accepts()` that looks past the version. The header is not edited.
 */
export function negotiateWithoutVersion(req: Request, syntax: AcceptSyntax): void {
  const original = Reflect.get(req, 'accepts') as Accepts;

  const accepts: Accepts = function accepts(...offers) {
    if (offers.flat().length === 0) return original.apply(this, offers);

    const negotiate = (accept: string): unknown => original.apply(withAccept(this, accept), offers);
    const ranges = splitOutsideQuotes(this.headers.accept ?? '*/*', ',').map((range) => {
      const plainForms = plainFormsOf(range, syntax);
      return plainForms.length === 0 ? range : ([range, ...plainForms].find(negotiate) ?? range);
    });
    return negotiate(ranges.join(', '));
  };
  Object.defineProperty(req, 'accepts', { value: accepts, writable: true, configurable: true });
}

function withAccept(req: Request, accept: string): Request {
  const headers: unknown = Object.create(req.headers, { accept: { value: accept } });
  return Object.create(req, { headers: { value: headers } }) as Request;
}
