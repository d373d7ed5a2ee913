import { cached } from '../support/values';
import { type SegmentPattern, type Segment, splitPath } from './segment-pattern';

/**
 * A tree of path segments. It narrows a request down to the few routes that may match, at a cost
 * that does not grow with the number of routes.
 */
export class PathIndex<T> {
  readonly #endingHere: T[] = [];
  readonly #openFromHere: T[] = [];
  #byLiteral: Map<string, PathIndex<T>> | undefined;
  #byHead: Map<string, PathIndex<T>> | undefined;
  readonly #headLengths: number[] = [];

  add({ segments, isOpen }: SegmentPattern, value: T): void {
    const node = segments.reduce<PathIndex<T>>((parent, segment) => parent.#child(segment), this);
    (isOpen ? node.#openFromHere : node.#endingHere).push(value);
  }

  /** Every value whose pattern fits the path, in no particular order. */
  find(path: string): T[] {
    const found: T[] = [];
    this.#collect(splitPath(path), 0, found);
    return found;
  }

  #child({ head, isLiteral }: Segment): PathIndex<T> {
    if (!isLiteral && !this.#headLengths.includes(head.length)) this.#headLengths.push(head.length);
    const children = isLiteral ? (this.#byLiteral ??= new Map()) : (this.#byHead ??= new Map());
    return cached<string, PathIndex<T>>(children, head, () => new PathIndex());
  }

  #collect(segments: readonly string[], depth: number, found: T[]): void {
    for (const value of this.#openFromHere) found.push(value);
    const segment = segments[depth];
    if (segment === undefined) {
      for (const value of this.#endingHere) found.push(value);
      // An open end may also match nothing.
      const next = this.#byHead?.get('');
      if (next) found.push(...next.#openFromHere);
      return;
    }
    const literal = this.#byLiteral?.get(segment);
    if (literal) literal.#collect(segments, depth + 1, found);
    for (const length of this.#headLengths) {
      const child = length <= segment.length && this.#byHead?.get(segment.slice(0, length));
      if (child) child.#collect(segments, depth + 1, found);
    }
  }
}
