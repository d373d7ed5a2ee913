import type { RouterOptions } from 'express';
import { ConfigError, show } from '../errors/config-error';
import { escapeRegExp } from '../support/values';
import { createPassage, type Passage } from './passage';

export interface PrefixMatch {
  readonly prefix: VersionPrefix;
  /** The start of the path, such as `/v2`. */
  readonly text: string;
  /** What stands in the place of `{version}`. */
  readonly captured: string;
}

const TEMPLATE = /^\/?((?:[\w.~-]+\/)*)([\w.~-]*)\{version\}([\w.~-]*)((?:\/[\w.~-]+)*)\/?$/;

/** A start of a path that holds the version, such as `v{version}`. */
export class VersionPrefix {
  /** A regular expression for the prefix in any letter case, with no capturing group. */
  readonly anyCaseSource: string;
  /** Moves the prefix from `req.url` to `req.baseUrl`, as a mounted router does. */
  readonly enter: Passage;
  readonly #before: string;
  readonly #after: string;
  readonly #pattern: RegExp;
  /** What stays literal beside the parameter of `asExpressPath`. */
  readonly #aroundParameter: readonly [string, string];

  constructor(template: unknown, options: RouterOptions) {
    const parts = typeof template === 'string' ? TEMPLATE.exec(template) : null;
    if (!parts) {
      throw new ConfigError(
        'prefix_invalid',
        `The prefix ${show(template)} is not a literal path with one {version} in it. Write one such as 'v{version}' or 'api/{version}'.`,
      );
    }
    this.#before = `/${parts.slice(1, 3).join('')}`;
    this.#after = parts.slice(3).join('');
    // The digit keeps /videos from being read as version "ideos".
    const around = (literal: (text: string) => string): string =>
      `${literal(this.#before)}[vV]?\\d[^/]*${literal(this.#after)}`;
    this.#pattern = new RegExp(`^${around(escapeRegExp)}(?=/|$)`, options.caseSensitive ? '' : 'i');
    this.anyCaseSource = around(inAnyCase);

    // Express 4 and 5 agree only on a parameter that ends its segment and follows no dot.
    const isPortable = /\/\w*$/.test(this.#before) && !/^[^/]/.test(this.#after);
    this.#aroundParameter = [
      isPortable ? this.#before : this.#before.replace(/[^/]*$/, ''),
      this.#after.replace(/^[^/]*/, ''),
    ];
    this.enter = createPassage(options, (router, handler) => {
      router.use(this.asExpressPath('version'), handler);
    });
  }

  match(path: string): PrefixMatch | undefined {
    const text = this.#pattern.exec(path)?.[0];
    if (text === undefined) return undefined;
    const captured = text.slice(this.#before.length, text.length - this.#after.length);
    return { prefix: this, text, captured };
  }

  format(version: string): string {
    return this.#before + version + this.#after;
  }

  /** The prefix with a parameter for the version. It matches more than `match` does. */
  asExpressPath(parameter: string): string {
    return this.#aroundParameter.join(`:${parameter}`);
  }

  /** Whether a value of that parameter makes a path that `match` accepts. */
  acceptsParameter(value: string): boolean {
    return this.#pattern.test(this.#aroundParameter.join(value));
  }
}

function inAnyCase(text: string): string {
  return escapeRegExp(text).replace(
    /[a-z]/gi,
    (char) => `[${char.toLowerCase()}${char.toUpperCase()}]`,
  );
}
