import type { RouterOptions } from 'express';
import { ConfigError, show } from '../errors/config-error';
import { escapeRegExp } from '../support/values';
import { createSubRouter, type SubRouter } from './sub-router';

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
  /** Moves the prefix from `req.url` to `req.baseUrl`, as a mounted router does. */
  readonly enter: SubRouter;
  readonly #before: string;
  readonly #after: string;
  readonly #pattern: RegExp;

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
    const source = `${escapeRegExp(this.#before)}[vV]?\\d[^/]*${escapeRegExp(this.#after)}(?=/|$)`;
    this.#pattern = new RegExp(source, options.caseSensitive ? 'y' : 'iy');
    this.enter = createSubRouter(options, (router, handler) =>
      router.use(this.#expressPath(), handler),
    );
  }

  match(path: string): PrefixMatch | undefined {
    // A sticky pattern tells where its match ends, without the cost of exec()'s result.
    this.#pattern.lastIndex = 0;
    if (!this.#pattern.test(path)) return undefined;
    const text = path.slice(0, this.#pattern.lastIndex);
    const captured = text.slice(this.#before.length, text.length - this.#after.length);
    return { prefix: this, text, captured };
  }

  format(version: string): string {
    return this.#before + version + this.#after;
  }

  #expressPath(): string {
    // Express 4 and 5 agree only on a parameter that ends its segment and follows no dot.
    const isPortable = /\/\w*$/.test(this.#before) && !/^[^/]/.test(this.#after);
    const before = isPortable ? this.#before : this.#before.replace(/[^/]*$/, '');
    return `${before}:version${this.#after.replace(/^[^/]*/, '')}`;
  }
}
