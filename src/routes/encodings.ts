// `fetch` decodes a body but keeps its Content-Encoding, so that header may be untrue.
import { brotliDecompressSync, constants, gunzipSync, inflateSync } from 'node:zlib';

/** `fetch` decodes these on every version of Node, unless one that it does not know is among them. */
const DECODED_BY_FETCH = /^(?:(?:x-gzip|gzip|deflate|br)\s*(?:,\s*|$))+$/;

const ZSTD_START = Buffer.from([0x28, 0xb5, 0x2f, 0xfd]);

/** Enough for a decoder to fail on, and little work. */
const SAMPLE_LENGTH = 256;
const A_PART = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: 65_536 };
const A_BROTLI_PART = { ...A_PART, finishFlush: constants.BROTLI_OPERATION_FLUSH };

type StartTest = (start: Buffer) => boolean;

const mayBeBrotli = acceptedBy((start) => brotliDecompressSync(start, A_BROTLI_PART));

const START_TESTS = new Map<string, StartTest>([
  ['gzip', acceptedBy((start) => gunzipSync(start, A_PART))],
  ['x-gzip', acceptedBy((start) => gunzipSync(start, A_PART))],
  ['deflate', acceptedBy((start) => inflateSync(start, A_PART))],
  // Brotli has no signature, and its decoder takes some texts, such as `[1,2]`.
  ['br', (start) => !isText(start) && mayBeBrotli(start)],
  // Node 20 has no decoder for it.
  ['zstd', (start) => ZSTD_START.subarray(0, start.length).equals(start.subarray(0, 4))],
]);

export function isDecodedByFetch(encoding: string): boolean {
  return DECODED_BY_FETCH.test(encoding);
}

/** Tells whether a body's first bytes can be in this encoding. Undefined for an unknown one. */
export function startTestFor(encoding: string): StartTest | undefined {
  // The last of a list is the outermost.
  return START_TESTS.get(encoding.slice(encoding.lastIndexOf(',') + 1).trim());
}

function isText(start: Buffer): boolean {
  const text = new TextDecoder().decode(start.subarray(0, SAMPLE_LENGTH), { stream: true });
  return /^[\t\n\r\P{Cc}]{2,}$/u.test(text) && !text.includes('\uFFFD');
}

function acceptedBy(decode: (start: Buffer) => unknown): StartTest {
  return function isAccepted(start) {
    try {
      decode(start.subarray(0, SAMPLE_LENGTH));
      return true;
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    }
  };
}
