import type { RequiredToken } from './tokens';

export interface Segment {
  /** Its literal start, in lower case. */
  readonly head: string;
  /** Whether the head is all of it. */
  readonly isLiteral: boolean;
}

/** What a request's path must look like to have a chance of matching. */
export interface SegmentPattern {
  readonly segments: readonly Segment[];
  /** Whether anything may follow, from the last segment's head on. */
  readonly isOpen: boolean;
}

const PARAMETER = '\0';

export function segmentPatternOf(tokens: readonly RequiredToken[]): SegmentPattern {
  const openAt = tokens.findIndex(mayCrossSegments);
  const isOpen = openAt !== -1;
  const text = (isOpen ? tokens.slice(0, openAt + 1) : tokens)
    .map((token) => (token.kind === 'text' ? token.text : PARAMETER))
    .join('');
  const segments = splitPath(text).map((segment) => {
    const [head = '', ...rest] = segment.split(PARAMETER);
    return { head, isLiteral: rest.length === 0 };
  });
  return { segments, isOpen };
}

function mayCrossSegments(token: RequiredToken): boolean {
  if (token.kind === 'parameter') return token.wildcard || token.constraint !== undefined;
  return token.kind === 'pattern';
}

/** A path's segments in lower case, without the empty ones at its end. */
function splitPath(path: string): string[] {
  const segments = path.toLowerCase().split('/');
  while (segments.at(-1) === '') segments.pop();
  if (segments[0] === '') segments.shift();
  return segments;
}

export function fits({ segments, isOpen }: SegmentPattern, path: string): boolean {
  const actual = splitPath(path);
  if (!isOpen && actual.length !== segments.length) return false;
  return segments.every(({ head, isLiteral }, at) =>
    isLiteral ? actual[at] === head : (actual[at] ?? '').startsWith(head),
  );
}
