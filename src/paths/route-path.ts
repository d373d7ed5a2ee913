import type { RouterOptions } from 'express';
import { ConfigError, messageOf, show } from '../errors/config-error';
import { generalityOf } from './generality';
import { createMountEntry } from './mount-entry';
import { createMountTest, createPathTest, type PathTest } from './path-test';
import { fits, type SegmentPattern, segmentPatternOf } from './segment-pattern';
import { createSubRouter, type SubRouter } from './sub-router';
import { parameterNames, type RequiredToken, type Token, tokenize, variantsOf } from './tokens';

/** What `ALL` stands for where methods must be listed. */
const USUAL_METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;
export const METHODS = [...USUAL_METHODS, 'HEAD', 'ALL'] as const;

export type Method = (typeof METHODS)[number];

/** A mount takes every method, on its path and on all below it. */
export type RouteKind = Method | 'MOUNT';

const PLAIN_PATH = /^(?:\/(?:[\w.~-]+|:[A-Za-z_]\w*))*\/?$/;

/** A method and a path in the syntax of the installed Express. */
export class RoutePath {
  readonly method: RouteKind;
  readonly text: string;
  readonly parameters: readonly string[];
  /** Sorts before that of a more general route. */
  readonly generality: string;
  /** Equal for routes that match the same requests, whatever their parameters are called. */
  readonly shape: string;
  /** The path with and without each optional part, the fullest first. */
  readonly variants: readonly (readonly RequiredToken[])[];
  readonly #options: RouterOptions;
  /** Whether fitting a segment pattern is proof of a match. */
  readonly #isPlain: boolean;
  #subRouter: SubRouter | undefined;
  #test: PathTest | undefined;

  constructor(method: RouteKind, text: string, options: RouterOptions) {
    this.method = method;
    this.text = text;
    this.#options = options;
    this.#isPlain = PLAIN_PATH.test(text) && !options.strict && !options.caseSensitive;
    // Express must judge any other path now. For a plain one, its router can wait for a request.
    if (!PLAIN_PATH.test(text)) this.#subRouter = subRouterFor(method, text, options);

    const tokens = tokenize(text);
    this.variants = variantsOf(tokens);
    this.parameters = distinctParameters(tokens, text);
    this.generality = this.#generalityOf(this.variants[0] ?? []);
    this.shape = `${method} ${shapeOf(tokens, options)}`;
  }

  get isMount(): boolean {
    return this.method === 'MOUNT';
  }

  /** The methods to list where "all" cannot be said. */
  get methods(): readonly Method[] {
    return this.method === 'ALL' || this.method === 'MOUNT' ? USUAL_METHODS : [this.method];
  }

  /** Sets `req.params`, and `req.route` unless it is a mount. */
  get enter(): SubRouter {
    return (this.#subRouter ??= subRouterFor(this.method, this.text, this.#options));
  }

  get patterns(): SegmentPattern[] {
    const patterns = this.variants.map(segmentPatternOf);
    return this.isMount ? patterns.map((each) => ({ ...each, isOpen: true })) : patterns;
  }

  /** A request's path for each variant, with a value for each parameter. */
  get samples(): string[] {
    return this.variants.map((tokens) =>
      tokens.map((token) => (token.kind === 'parameter' ? '4096' : token.text)).join(''),
    );
  }

  /** That of the most specific variant that the request's path fits. */
  generalityFor(path: string): string {
    if (this.variants.length === 1) return this.generality;
    const fitting = this.variants.filter((tokens) => fits(segmentPatternOf(tokens), path));
    return fitting.map((tokens) => this.#generalityOf(tokens)).sort()[0] ?? this.generality;
  }

  #generalityOf(tokens: readonly RequiredToken[]): string {
    // A mount ends as if with a wildcard. Any suffix sorts after none.
    if (this.isMount) return `${generalityOf(tokens)}4+`;
    return generalityOf(tokens) + (this.method === 'ALL' ? '+' : '');
  }

  acceptsMethod(method: string): boolean {
    const own = this.method;
    return (
      own === method || own === 'ALL' || own === 'MOUNT' || (own === 'GET' && method === 'HEAD')
    );
  }

  /** Whether Express matches a path that is known to fit one of the patterns. */
  confirms(path: string): boolean {
    if (this.#isPlain && !path.includes('//')) return true;
    this.#test ??= this.isMount
      ? createMountTest(this.text, this.#options)
      : createPathTest(this.text, this.#options);
    return this.#test(path);
  }

  toString(): string {
    return `${this.method} ${this.text}`;
  }
}

function subRouterFor(method: RouteKind, path: string, options: RouterOptions): SubRouter {
  try {
    if (method === 'MOUNT') return createMountEntry(path, options);
    return createSubRouter(options, (router, handler) => {
      router.route(path)[method.toLowerCase() as Lowercase<Method>](handler);
    });
  } catch (cause) {
    throw new ConfigError(
      'path_invalid',
      `Express refuses the path ${show(path)}: ${messageOf(cause)}. Write it in the syntax of the installed Express.`,
      { cause },
    );
  }
}

function distinctParameters(tokens: readonly Token[], path: string): string[] {
  const names = parameterNames(tokens);
  const repeated = names.find((name, at) => names.indexOf(name) !== at);
  if (repeated === undefined) return names;
  throw new ConfigError(
    'parameter_duplicate',
    `The path ${show(path)} has the parameter '${repeated}' twice. Rename one; resource() takes { param }.`,
  );
}

function shapeOf(tokens: readonly Token[], options: RouterOptions): string {
  const shape = tokens
    .map((token) => {
      if (token.kind === 'optional')
        return `{${shapeOf(token.tokens, { ...options, strict: true })}}`;
      if (token.kind === 'parameter') return `\0${token.wildcard ? '*' : (token.constraint ?? '')}`;
      return options.caseSensitive ? token.text : token.text.toLowerCase();
    })
    .join('');
  return options.strict ? shape : shape.replace(/\/$/, '');
}

/** Puts a path under a group's prefix. A missing slash between them is supplied. */
export function joinPaths(prefix: string, path: string): string {
  if (path === '' || path === '/') return prefix || '/';
  const needsSlash = !/^\{?\//.test(path) && !(prefix === '' && path.startsWith('*'));
  return prefix.replace(/\/$/, '') + (needsSlash ? '/' : '') + path;
}
