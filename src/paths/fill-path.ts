import { toUSVString } from 'node:util';
import { ConfigError, show } from '../errors/config-error';
import { isList, toList } from '../support/values';
import type { RoutePath } from './route-path';
import { type ParameterToken, parameterNames } from './tokens';

type UrlValue = string | number | bigint | boolean;

/** The values for `url()`, by name. Those that are `null` or `undefined` are left out. */
export type UrlParams<Name extends PropertyKey = string> = Readonly<
  Partial<Record<Name, UrlValue | readonly UrlValue[] | null>>
>;

/** Puts values into a path. Those that it has no parameter for become the query. */
export function fillPath(
  path: RoutePath,
  params: object,
): { pathname: string; query: URLSearchParams } {
  const given = new Map(
    Object.entries(params as UrlParams).flatMap(([name, value]) =>
      value === undefined || value === null ? [] : [[name, value] as const],
    ),
  );
  const { variants } = path;
  const tokens = variants.find((variant) =>
    parameterNames(variant).every((name) => given.has(name)),
  );
  if (!tokens) {
    const missing = parameterNames(variants.at(-1) ?? []).filter((name) => !given.has(name));
    throw cannotBuild(path, `Pass a value for ${missing.join(' and ')}.`);
  }

  const pieces = tokens.map((token) => {
    if (token.kind === 'text') return token.text;
    if (token.kind === 'pattern')
      throw cannotBuild(path, 'Use parameters in place of its pattern.');
    return encodeParameter(path, token, given.get(token.name) ?? '');
  });

  const used = parameterNames(tokens);
  const query = new URLSearchParams();
  for (const [name, value] of given) {
    if (used.includes(name)) continue;
    for (const item of toList(value)) query.append(name, textOf(item, name, path));
  }
  return { pathname: pieces.join(''), query };
}

function encodeParameter(
  path: RoutePath,
  { name, wildcard }: ParameterToken,
  value: UrlValue | readonly UrlValue[],
): string {
  const text = textOf(value, name, path);
  let segments = [text];
  if (wildcard)
    segments = isList(value) ? value.map((each) => textOf(each, name, path)) : text.split('/');
  // A client would resolve these, even if encoded, and so reach another route.
  if (segments[0] === '' || segments.some((segment) => /^\.\.?$/.test(segment))) {
    throw cannotBuild(
      path,
      `The value ${show(value)} cannot be part of a path. Pass another value for '${name}'.`,
    );
  }
  return segments.map(encodeURIComponent).join('/');
}

function textOf(value: unknown, name: string, path: RoutePath): string {
  try {
    // As URLSearchParams does, since half of a surrogate pair cannot be encoded.
    return toUSVString(String(value));
  } catch {
    throw cannotBuild(path, `The value ${show(value)} is not text. Pass text for '${name}'.`);
  }
}

function cannotBuild(path: RoutePath, remedy: string): ConfigError {
  return new ConfigError('url_invalid', `url() cannot build ${show(path.text)}. ${remedy}`);
}
