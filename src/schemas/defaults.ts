import { isDeepStrictEqual } from 'node:util';

const A_DAY = 86_400_000;

/**
 * Whether a default is made anew for each value, such as an id or the time, and so does not belong
 * in a document. Neither Zod nor a class tells, so it is read twice, and held against the clock.
 */
export function isComputed(first: unknown, second: unknown): boolean {
  return first instanceof Date || !isDeepStrictEqual(first, second) || isAboutNow(first);
}

function isAboutNow(value: unknown): boolean {
  let times: number[] = [];
  if (typeof value === 'number') times = [value, value * 1000];
  if (typeof value === 'string' && /^\d{4}-\d\d-\d\d/.test(value)) times = [Date.parse(value)];
  return times.some((time) => Math.abs(time - Date.now()) <= A_DAY);
}
