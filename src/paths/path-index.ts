import { cached } from '../support/values';
import type { Segment, SegmentPattern } from './segment-pattern';

const NOTHING: readonly never[] = [];

/**
 * A tree of path segments. It narrows a request down to the few routes that may match, at a cost
 * that does not grow with the number of routes. A node has only the lists that it needs, since in
 * a large API each one that a request reads is a miss in the processor's cache.
 */
export class PathIndex<T> {
  #endingHere: T[] | undefined;
  #openFromHere: T[] | undefined;
  #byLiteral: Map<string, PathIndex<T>> | undefined;
  /** For a segment that starts with a parameter, as in `:id`. */
  #anything: PathIndex<T> | undefined;
  /** For one that starts with text, as in `file-:id`: by the length of that text, and then by it. */
  #byHead: Map<number, Map<string, PathIndex<T>>> | undefined;

  add({ segments, isOpen }: SegmentPattern, value: T): void {
    const node = segments.reduce<PathIndex<T>>((parent, segment) => parent.#child(segment), this);
    (isOpen ? (node.#openFromHere ??= []) : (node.#endingHere ??= [])).push(value);
  }

  /** Every value whose pattern fits the path, in no particular order. */
  find(path: string): readonly T[] {
    const lowerCase = path.toLowerCase();
    let end = lowerCase.length;
    while (lowerCase[end - 1] === '/') end--;
    return this.#collect(lowerCase, lowerCase.startsWith('/') ? 1 : 0, end);
  }

  #child({ head, isLiteral }: Segment): PathIndex<T> {
    if (!isLiteral && head === '') return (this.#anything ??= new PathIndex());
    const children = isLiteral
      ? (this.#byLiteral ??= new Map<string, PathIndex<T>>())
      : cached(
          (this.#byHead ??= new Map<number, Map<string, PathIndex<T>>>()),
          head.length,
          () => new Map(),
        );
    return cached(children, head, () => new PathIndex());
  }

  /** Reads the segments between `start` and `end` in place, which is quicker than splitting the path. */
  #collect(path: string, start: number, end: number): readonly T[] {
    const anything = this.#anything;
    let found: readonly T[] = this.#openFromHere ?? NOTHING;
    // An open end may also match nothing.
    if (start >= end)
      return join(join(found, this.#endingHere), anything && anything.#openFromHere);

    const slash = path.indexOf('/', start);
    const stop = slash === -1 ? end : slash;
    const literal = this.#byLiteral?.get(path.slice(start, stop));
    if (literal) found = join(found, literal.#collect(path, stop + 1, end));
    if (anything) found = join(found, anything.#collect(path, stop + 1, end));
    if (!this.#byHead) return found;

    for (const [length, children] of this.#byHead) {
      const child = children.get(path.slice(start, start + length));
      if (child) found = join(found, child.#collect(path, stop + 1, end));
    }
    return found;
  }
}

/** Makes a new list only if both have values. */
function join<T>(first: readonly T[], second: readonly T[] | undefined): readonly T[] {
  if (!second || second.length === 0) return first;
  return first.length === 0 ? second : first.concat(second);
}
