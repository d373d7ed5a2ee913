import { randomUUID } from 'node:crypto';
import { cached, groupBy } from '../../support/values';

/** Where a number stands in a value. */
interface Place {
  readonly holder: object;
  readonly key: string;
  readonly value: number;
}

interface Literal extends Place {
  readonly digits: string;
}

// A JavaScript number holds 15 digits for certain.
const LONG_NUMBER = /[\d.]{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

// Digits travel through JSON.parse and JSON.stringify as a string with a start that no client knows.
const MARK = randomUUID();
const MARKED = new RegExp(`"${MARK}([^"]*)"`, 'g');

/** Whether `JSON.parse` would round a number in this JSON text. */
export function losesDigits(text: string): boolean {
  if (!LONG_NUMBER.test(text)) return false;
  for (const [token] of text.matchAll(STRING_OR_NUMBER)) {
    if (isLongNumber(token) && String(Number(token)) !== token) return true;
  }
  return false;
}

function isLongNumber(token: string): boolean {
  return !token.startsWith('"') && LONG_NUMBER.test(token);
}

/** Gives hooks ordinary numbers, and writes the original digits wherever such a number still stands. */
export class ExactNumbers {
  #literals: Literal[] = [];

  parse(text: string): unknown {
    const literals: Literal[] = (this.#literals = []);
    return reviveLongNumbers(text, (digits, holder, key) => {
      literals.push({ holder, key, value: Number(digits), digits });
      return Number(digits);
    });
  }

  stringify(body: unknown, spaces?: string | number): string | undefined {
    if (typeof body === 'number') return this.stringify([body])?.slice(1, -1);
    const digitsAt = this.#assignDigits(body);
    const mark = function (this: object, key: string, value: unknown): unknown {
      const digits = digitsAt.get(this)?.get(key);
      return digits === undefined ? value : MARK + digits;
    };
    return (JSON.stringify(body, mark, spaces) as string | undefined)?.replace(MARKED, '$1');
  }

  /** A copy for `res.json`. Only a Node that has `JSON.rawJSON` can have given us such digits in a value. */
  withRawJson(body: unknown): unknown {
    const { rawJSON } = JSON as unknown as { rawJSON: (text: string) => unknown };
    const text = this.stringify(body);
    return text && reviveLongNumbers(text, (digits) => rawJSON(digits));
  }

  #assignDigits(body: unknown): Map<object, Map<string, string>> {
    const literalsByValue = groupBy(this.#literals, ({ value }) => value);
    const places: Place[] = [];
    JSON.stringify(body, function (this: object, key, value: unknown) {
      if (typeof value === 'number' && literalsByValue.has(value))
        places.push({ holder: this, key, value });
      return value;
    });

    const digitsAt = new Map<object, Map<string, string>>();
    for (const [value, alike] of groupBy(places, (place) => place.value)) {
      for (const [{ holder, key }, digits] of pairUp(alike, literalsByValue.get(value) ?? []))
        cached(digitsAt, holder, () => new Map()).set(key, digits);
    }
    return digitsAt;
  }
}

const LIKENESSES: readonly ((a: Place, b: Place) => boolean)[] = [
  (a, b) => a.holder === b.holder && a.key === b.key,
  (a, b) => a.holder === b.holder,
  (a, b) => a.key === b.key,
  () => true,
];

/** Neighbouring ids round to one number. Each place gets the digits from the most similar one. */
function pairUp(places: readonly Place[], literals: readonly Literal[]): Map<Place, string> {
  const first = literals[0]?.digits ?? '';
  const pairs = new Map(places.map((place) => [place, first]));
  if (literals.every(({ digits }) => digits === first)) return pairs;

  const [open, unused] = [new Set(places), new Set(literals)];
  for (const isAlike of LIKENESSES) {
    for (const place of open) {
      for (const literal of unused) {
        if (!isAlike(place, literal)) continue;
        pairs.set(place, literal.digits);
        open.delete(place);
        unused.delete(literal);
        break;
      }
    }
  }
  return pairs;
}

function reviveLongNumbers(
  text: string,
  revive: (digits: string, holder: object, key: string) => unknown,
): unknown {
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    isLongNumber(token) ? `"${MARK}${token}"` : token,
  );
  return JSON.parse(marked, function (this: object, key, value: unknown) {
    const isMarked = typeof value === 'string' && value.startsWith(MARK);
    return isMarked ? revive(value.slice(MARK.length), this, key) : value;
  });
}
