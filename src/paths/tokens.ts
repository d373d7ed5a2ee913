import { Router } from 'express';

/**
 * A path, taken apart for indexing, URL building and OpenAPI. Matching a request stays with
 * Express.
 */
export type Token =
  | { readonly kind: 'text'; readonly text: string }
  | ParameterToken
  | { readonly kind: 'optional'; readonly tokens: readonly Token[] }
  /** Regular-expression syntax in an Express 4 path. */
  | { readonly kind: 'pattern'; readonly text: string };

export interface ParameterToken {
  readonly kind: 'parameter';
  readonly name: string;
  /** Whether it may match several segments. */
  readonly wildcard: boolean;
  /** The regular expression of Express 4's `:id(\d+)`. */
  readonly constraint?: string;
}

const EXPRESS_5 =
  /\\(?<escaped>.)|(?<sign>[:*])(?:(?<name>[$_\p{ID_Start}][$\p{ID_Continue}]*)|"(?<quoted>(?:\\.|[^"\\])*)")|[^\\:*{}]+|./gsu;

const EXPRESS_4 =
  /\\(?<escaped>\W)|(?<lead>\/?\.?):(?<name>\w+)(?:\((?<constraint>.*?)\))?(?<star>\*)?(?<optional>\?)?|(?<pattern>\\.|.?[?+{]|[()[\]}|^$])|./gs;

export const isExpress5 = (() => {
  try {
    // Only Express 5 wants a name after a wildcard.
    Router().route('/*');
    return false;
  } catch {
    return true;
  }
})();

/** Reads a path that the installed Express has accepted. */
export function tokenize(path: string): Token[] {
  return isExpress5 ? tokenizeExpress5(path) : tokenizeExpress4(path);
}

function tokenizeExpress5(path: string): Token[] {
  const enclosing: Token[][] = [];
  let tokens: Token[] = [];
  for (const { 0: char, groups = {} } of path.matchAll(EXPRESS_5)) {
    const name = groups.name ?? groups.quoted?.replace(/\\(.)/gs, '$1');
    if (name !== undefined) {
      tokens.push({ kind: 'parameter', name, wildcard: groups.sign === '*' });
    } else if (char === '{') {
      enclosing.push(tokens);
      tokens = [];
    } else if (char === '}') {
      tokens = [...(enclosing.pop() ?? []), { kind: 'optional', tokens }];
    } else {
      appendText(tokens, groups.escaped ?? char);
    }
  }
  return tokens;
}

function tokenizeExpress4(path: string): Token[] {
  const tokens: Token[] = [];
  let wildcards = 0;
  for (const { 0: char, groups = {} } of path.matchAll(EXPRESS_4)) {
    const { name, lead = '', constraint, star, optional, pattern, escaped } = groups;
    if (name !== undefined) {
      const wildcard = star !== undefined || constraint === '*' || constraint === '.*';
      const parameter: Token = { kind: 'parameter', name, wildcard, constraint };
      if (optional) {
        tokens.push({ kind: 'optional', tokens: [{ kind: 'text', text: lead }, parameter] });
      } else {
        appendText(tokens, lead);
        tokens.push(parameter);
      }
    } else if (char === '*') {
      tokens.push({ kind: 'parameter', name: String(wildcards++), wildcard: true });
    } else if (pattern !== undefined) {
      // An alternative can make even the start of the path optional.
      if (pattern === '|') tokens.unshift({ kind: 'pattern', text: '' });
      tokens.push({ kind: 'pattern', text: pattern });
    } else {
      appendText(tokens, escaped ?? char);
    }
  }
  return tokens;
}

function appendText(tokens: Token[], text: string): void {
  const last = tokens.at(-1);
  if (last?.kind === 'text') tokens[tokens.length - 1] = { kind: 'text', text: last.text + text };
  else tokens.push({ kind: 'text', text });
}

export type RequiredToken = Exclude<Token, { kind: 'optional' }>;

/** Every way to keep or leave out the optional parts. The fullest comes first. */
export function variantsOf(tokens: readonly Token[]): (readonly RequiredToken[])[] {
  if (tokens.every((token) => token.kind !== 'optional')) return [tokens];
  return tokens.reduce<RequiredToken[][]>(
    (heads, token) => {
      const tails = token.kind === 'optional' ? [...variantsOf(token.tokens), []] : [[token]];
      return heads.flatMap((head) => tails.map((tail) => [...head, ...tail]));
    },
    [[]],
  );
}

export function parameterNames(tokens: readonly Token[]): string[] {
  return tokens.flatMap((token) => {
    if (token.kind === 'optional') return parameterNames(token.tokens);
    return token.kind === 'parameter' ? [token.name] : [];
  });
}
