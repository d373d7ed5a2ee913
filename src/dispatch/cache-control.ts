import type { Response } from 'express';
import { splitOutsideQuotes } from '../support/header-syntax';

// `private="Set-Cookie"` goes too, because it lets a shared cache store the rest.
const SHARING_DIRECTIVE = /^(?:public|private|s-maxage)\s*(?:=|$)/i;

// Caches that know these headers obey them in place of Cache-Control.
const OVERRIDING_HEADERS = ['CDN-Cache-Control', 'Surrogate-Control', 'X-Accel-Expires'];

/** Keeps a response out of shared caches (RFC 9111 §5.2.2.7). */
export function makePrivate(res: Response): void {
  const directives = splitOutsideQuotes(String(res.getHeader('Cache-Control') ?? ''), ',');
  const kept = directives.filter((directive) => directive && !SHARING_DIRECTIVE.test(directive));
  res.setHeader('Cache-Control', ['private', ...kept].join(', '));
  for (const name of OVERRIDING_HEADERS) res.removeHeader(name);
}
