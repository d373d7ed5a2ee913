import type { Request } from 'express';
import type { ApiVersion } from '../../version/api-version';

// One resource has other bytes in an old version, so there the app's ETag carries a mark:
// "rev-7" becomes "rev-7;api-v1". RFC 9110 §8.8.3 allows these characters.

const ENTITY_TAG = /(?:W\/)?"[^"]*"|[^\s,]+/g;
const OTHER_VERSION = ';api-other';

export function markOf(version: ApiVersion): string {
  return `;api-v${String(version)}`;
}

export function withSuffix(tag: string, suffix: string): string {
  return tag.endsWith('"') ? `${tag.slice(0, -1)}${suffix}"` : tag + suffix;
}

/** Takes `mark` off the tags in a header. Those without it go through `mapOther`. */
function unmarkTags(header: string, mark: string, mapOther = (tag: string) => tag): string {
  return header.replace(ENTITY_TAG, (tag) => {
    const quote = tag.endsWith('"') ? '"' : '';
    if (tag.endsWith(mark + quote)) return tag.slice(0, -(mark + quote).length) + quote;
    return tag === '*' ? tag : mapOther(tag);
  });
}

const HEADERS = ['if-match', 'if-none-match', 'if-range'] as const;

/** A request's conditional headers, with the app's own tags in place of the marked ones. */
export class Preconditions {
  readonly #sent = new Map<(typeof HEADERS)[number], string>();
  readonly #mark: string;
  readonly #req: Request;

  /** Takes the marks off. Gives undefined for a request without such a header. */
  static of(req: Request): Preconditions | undefined {
    const { headers } = req;
    const any = headers['if-none-match'] ?? headers['if-match'] ?? headers['if-range'];
    return any === undefined ? undefined : new Preconditions(req);
  }

  private constructor(req: Request) {
    this.#req = req;
    this.#mark = markOf(req.apiVersion);
    for (const name of HEADERS) {
      const header = req.headers[name];
      if (typeof header !== 'string') continue;
      this.#sent.set(name, header);
      req.headers[name] = unmarkTags(header, this.#mark);
    }
  }

  /**
   * A tag without the mark stands for another version's bytes, and must not get a 304. It is made
   * not to match. Taking it out would let `If-Modified-Since` decide instead.
   */
  rejectUnmarked(): void {
    this.#rewriteIfNoneMatch((tag) => withSuffix(tag, OTHER_VERSION));
  }

  acceptUnmarked(): void {
    this.#rewriteIfNoneMatch();
  }

  restore(): void {
    for (const [name, header] of this.#sent) this.#req.headers[name] = header;
    this.#sent.clear();
  }

  #rewriteIfNoneMatch(mapOther?: (tag: string) => string): void {
    const [req, header] = [this.#req, this.#sent.get('if-none-match')];
    if (header !== undefined && (req.method === 'GET' || req.method === 'HEAD'))
      req.headers['if-none-match'] = unmarkTags(header, this.#mark, mapOther);
  }
}
