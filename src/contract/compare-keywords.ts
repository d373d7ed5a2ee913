import { isDeepStrictEqual } from 'node:util';
import type { JsonSchema } from '../support/openapi-types';
import { toList, unique } from '../support/values';

export interface KeywordChange {
  readonly keyword: string;
  /** Whether some value passed before, and does not now. */
  readonly isStricter: boolean;
  readonly text: string;
}

export const LOWER_BOUND = /^(?:min[A-Z]\w*|minimum|exclusiveMinimum)$/;
export const UPPER_BOUND = /^(?:max[A-Z]\w*|maximum|exclusiveMaximum)$/;
/** Compared field by field elsewhere, or without a say in what passes. */
const SKIPPED =
  /^(?:type|properties|required|items|prefixItems|additionalProperties|readOnly|writeOnly|discriminator)$/;

/** How the bounds, formats, patterns and enums of two schemas of one type differ. */
export function compareKeywords(before: JsonSchema, after: JsonSchema): KeywordChange[] {
  return unique([...Object.keys(before), ...Object.keys(after)]).flatMap((keyword) => {
    const [old, current] = [effective(before, keyword), effective(after, keyword)];
    if (SKIPPED.test(keyword) || isDeepStrictEqual(old, current)) return [];
    if (keyword === 'enum' && before.enum && after.enum)
      return compareEnums(before.enum, after.enum);
    const shown = (value: unknown): string =>
      value === undefined ? 'none' : JSON.stringify(value);
    const text = `has ${keyword} ${shown(current)}, was ${shown(old)}`;
    return { keyword, isStricter: isStricter(keyword, old, current), text };
  });
}

/** Leaves out a bound that excludes nothing, such as the safe integer range that Zod adds. */
function effective(schema: JsonSchema, keyword: string): unknown {
  const value = schema[keyword];
  const isIdle = /^min[A-Z]/.test(keyword)
    ? value === 0
    : Math.abs(Number(value)) === Number.MAX_SAFE_INTEGER;
  return isIdle || (keyword === 'uniqueItems' && value === false) ? undefined : value;
}

function isStricter(keyword: string, old: unknown, current: unknown): boolean {
  if (current === undefined) return false;
  if (keyword === 'pattern')
    return toList(current).some((pattern) => !toList(old).includes(pattern));
  if (typeof old !== 'number' || typeof current !== 'number') return true;
  if (LOWER_BOUND.test(keyword)) return current > old;
  if (UPPER_BOUND.test(keyword)) return current < old;
  return keyword !== 'multipleOf' || old % current !== 0;
}

function compareEnums(before: readonly unknown[], after: readonly unknown[]): KeywordChange[] {
  const only = (these: readonly unknown[], those: readonly unknown[]): string => {
    const others = new Set(those.map((value) => JSON.stringify(value)));
    return these
      .map((value) => JSON.stringify(value))
      .filter((text) => !others.has(text))
      .join(', ');
  };
  const [lost, gained] = [only(before, after), only(after, before)];
  return [
    ...(lost ? [{ keyword: 'enum', isStricter: true, text: `can no longer be ${lost}` }] : []),
    ...(gained ? [{ keyword: 'enum', isStricter: false, text: `can now be ${gained}` }] : []),
  ];
}
