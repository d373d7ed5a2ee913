import type { Response } from 'express';
import { splitOutsideQuotes } from '../support/header-syntax';

// `private="Set-Cookie"` goes too, because it lets a shared cache store the rest.
const SHARING_DIRECTIVE = /^(?:public|private|s-maxage)\s*(?:=|$)/i;

// A cache that knows one of these fields obeys it in place of Cache-Control. Each CDN has a name of
// its own that ends in -Cache-Control (RFC 9213); the others are older.
const TARGETED_FIELD = /-cache-control$|^(?:surrogate-control|edge-control|x-accel-expires)$/;

/** Keeps a response out of shared caches (RFC 9111 §5.2.2.7). */
export function makePrivate(res: Response): void {
  const directives = splitOutsideQuotes(String(res.getHeader('Cache-Control') ?? ''), ',');
  const kept = directives.filter((directive) => directive && !SHARING_DIRECTIVE.test(directive));
  res.setHeader('Cache-Control', ['private', ...kept].join(', '));
  removeTargetedFields(res);
}

/** Keeps a response out of every cache (RFC 9111 §5.2.2.5). */
export function forbidStoring(res: Response): void {
  res.setHeader('Cache-Control', 'no-store');
  removeTargetedFields(res);
}

function removeTargetedFields(res: Response): void {
  for (const name of res.getHeaderNames()) if (TARGETED_FIELD.test(name)) res.removeHeader(name);
}
