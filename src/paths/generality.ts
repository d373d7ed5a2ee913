import type { RequiredToken } from './tokens';

/**
 * A digit for each segment, so that paths which match the same request sort from specific to
 * general: 0 is literal, 1 starts with a literal, 2 is a parameter with a restriction, 3 is a
 * parameter, and 4 is a wildcard.
 */
export function generalityOf(tokens: readonly RequiredToken[]): string {
  return tokens
    .map(markOf)
    .join('')
    .split('/')
    .filter((marks) => marks !== '')
    .map((marks) => {
      if (marks.includes('*')) return 4;
      if (marks === ':') return 3;
      if (marks.startsWith(':')) return 2;
      return marks.includes(':') ? 1 : 0;
    })
    .join('');
}

function markOf(token: RequiredToken): string {
  if (token.kind === 'text') return token.text.replace(/[^/]+/g, 'a');
  if (token.kind === 'pattern') return 'a:';
  if (token.wildcard) return '*';
  return token.constraint === undefined ? ':' : ':a';
}
