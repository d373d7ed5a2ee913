import type { Application } from 'express';
import { copyAsJson, type Replacer } from '../../support/json-copy';
import { ExactNumbers, losesDigits } from './exact-numbers';

/** The private copy of a reply's JSON that the changes work on. */
export interface ReplyBody {
  readonly value: unknown;
  /** Undefined for nearly all replies: those whose numbers JavaScript can hold. */
  readonly numbers: ExactNumbers | undefined;
}

export function bodyFromValue(value: unknown, app: Application): ReplyBody {
  const replacer = app.get('json replacer') as Replacer | undefined;
  if (replacer) return bodyFromText(JSON.stringify(value, replacer));

  // A part that is not plain data goes through text, and may be JSON.rawJSON().
  const lossyParts: string[] = [];
  const copy = copyAsJson(value, (text) => {
    if ('rawJSON' in JSON && losesDigits(text)) lossyParts.push(text);
    return JSON.parse(text) as unknown;
  });
  return lossyParts.length > 0
    ? bodyFromText(JSON.stringify(value))
    : { value: copy, numbers: undefined };
}

/** Throws if the text is not JSON. */
function bodyFromText(text: string | undefined): ReplyBody {
  if (text === undefined) return { value: undefined, numbers: undefined };
  const value: unknown = JSON.parse(text);
  if (!losesDigits(text)) return { value, numbers: undefined };
  const numbers = new ExactNumbers();
  return { value: numbers.parse(text), numbers };
}

/** Undefined if the content is not JSON. */
export function bodyFromContent(content: string | ArrayBufferView): ReplyBody | undefined {
  try {
    // The decoder drops a byte-order mark.
    const bytes = typeof content === 'string' ? Buffer.from(content) : (content as Uint8Array);
    return bodyFromText(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

export function copyOf({ value, numbers }: ReplyBody): unknown {
  if (!numbers) return copyAsJson(value);
  const text = numbers.stringify(value);
  return text && numbers.parse(text);
}

/** As `res.json` would write it, with the app's `json spaces` and `json escape`. */
export function textOf({ value, numbers }: ReplyBody, app: Application): string | undefined {
  const spaces = app.get('json spaces') as string | number | undefined;
  const text = numbers
    ? numbers.stringify(value, spaces)
    : (JSON.stringify(value, undefined, spaces) as string | undefined);
  if (!app.get('json escape')) return text;
  return text?.replace(/[<>&]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`);
}
