import { escapeRegExp } from '../support/values';
import type { RoutePath } from './route-path';
import { parameterNames, type RequiredToken } from './tokens';

/**
 * A request's path for `from`, written as one for `to`, which has the same parameters. Values keep
 * their encoding. Undefined if either has a regular expression in it.
 */
export function carryParameters(path: string, from: RoutePath, to: RoutePath): string | undefined {
  for (const variant of from.variants.filter(isLiteral)) {
    const values = patternOf(variant).exec(path)?.slice(1);
    if (!values) continue;
    const names = parameterNames(variant);
    return to.variants
      .filter(isLiteral)
      .find((tokens) => parameterNames(tokens).every((name) => names.includes(name)))
      ?.map((token) =>
        token.kind === 'parameter' ? values[names.indexOf(token.name)] : token.text,
      )
      .join('');
  }
  return undefined;
}

function isLiteral(tokens: readonly RequiredToken[]): boolean {
  return tokens.every(({ kind }) => kind !== 'pattern');
}

function patternOf(tokens: readonly RequiredToken[]): RegExp {
  const pieces = tokens.map((token, at) => {
    if (token.kind !== 'parameter') return escapeRegExp(token.text);
    if (token.wildcard) return '(.+)';
    // As in Express, the second parameter of a segment cannot hold the text before it.
    const before = tokens[at - 1];
    const separator = before?.kind === 'text' && !before.text.includes('/') ? before.text : '/';
    return `((?:(?!${escapeRegExp(separator)})[^/])+)`;
  });
  return new RegExp(`^${pieces.join('').replace(/\\\/$/, '')}/?$`, 'i');
}
