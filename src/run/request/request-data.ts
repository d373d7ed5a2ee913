import { ApiError } from '../../errors/api-error';
import { isStructured } from '../../support/json-copy';
import { isList } from '../../support/values';

// Rules on what parsers make: lists and plain objects. Anything else, such as a Buffer, is one value.

const MAX_DEPTH = 100;

/** Whether `req.body` is as Express leaves it without a parser: undefined, or `{}` on Express 4. */
export function isEmpty(body: unknown): boolean {
  return isSameData(body ?? {}, {});
}

export function isSameData(one: unknown, other: unknown): boolean {
  if (!isStructured(one) || !isStructured(other)) return Object.is(one, other);
  const keys = Object.keys(one);
  return (
    isList(one) === isList(other) &&
    keys.length === Object.keys(other).length &&
    keys.every((key) => Object.hasOwn(other, key) && isSameData(one[key], other[key]))
  );
}

/** The refusal of a body that would overflow the stack of whatever walks it. */
export function refuseIfTooDeep(body: unknown): ApiError | undefined {
  if (!isDeeperThan(MAX_DEPTH, body)) return undefined;
  const detail = `The body is nested too deeply. Send at most ${String(MAX_DEPTH)} levels.`;
  return new ApiError(400, 'body_invalid', detail);
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  return levels === 0 || Object.values(value).some((child) => isDeeperThan(levels - 1, child));
}
