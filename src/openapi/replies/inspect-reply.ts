import { STATUS_CODES } from 'node:http';
import { brotliDecompressSync, unzipSync } from 'node:zlib';
import type { Response } from 'express';
import { shadow } from '../../support/properties';
import { isList, isRecord } from '../../support/values';

/** What to do with the body of one reply. */
export interface Inspection {
  /** Whether the client gets nothing until the body is judged. */
  readonly holdsBack: boolean;
  /** Gives a problem document to send in the place of a body that was held back, if any. */
  readonly judge: (bytes: Buffer) => object | undefined;
  /** Is called in place of `judge`. The reply goes out as it is. */
  readonly tooLarge: () => void;
}

export const MAX_BYTES = 10_000_000;

const DESCRIBES_BODY =
  /^(?:content-(?!security).*|transfer-encoding|etag|last-modified|expires|location)$/;

type Method = (...args: unknown[]) => unknown;
type Methods = Record<'writeHead' | 'flushHeaders' | 'write' | 'end', Method>;

/**
 * Shows the bytes of a reply to an inspection, however they are written. `inspect` is asked once,
 * when the status and the headers are final; `isWhole` tells that the body comes in one piece.
 */
export function inspectReply(
  res: Response,
  isWanted: () => boolean,
  inspect: (isWhole: boolean) => Inspection | undefined,
): void {
  const methods = res as unknown as Methods;
  const { writeHead, flushHeaders, write, end } = methods;
  let isOver = false;
  let inspection: Inspection | undefined;
  let chunks: Buffer[] = [];
  let size = 0;
  /** Set while the app believes that the head is sent, and it is not. */
  let revealHead: (() => void) | undefined;

  function releaseHead(): void {
    if (!revealHead) return;
    revealHead();
    revealHead = undefined;
    // Whoever has wrapped it since has had their call.
    methods.writeHead = writeHead;
  }

  function stop(): void {
    isOver = true;
    releaseHead();
    if (inspection?.holdsBack) for (const chunk of chunks) write.call(res, chunk);
    inspection = undefined;
    chunks = [];
  }

  function begin(isWhole: boolean): void {
    if (isOver || inspection) return;
    // As Node would, so that each hook on the head runs before it is looked at.
    if (!revealHead && !res.headersSent && isWanted()) res.writeHead(res.statusCode);
    inspection = revealHead && inspect(isWhole);
    if (!inspection) stop();
    else if (!inspection.holdsBack) releaseHead();
  }

  /** Keeps a copy, since the app may use its buffer again. */
  function collect([chunk, encoding]: unknown[]): void {
    if (!inspection || !(typeof chunk === 'string' || chunk instanceof Uint8Array)) return;
    const charset = typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined;
    size += Buffer.byteLength(chunk, charset);
    if (size <= MAX_BYTES) {
      chunks.push(typeof chunk === 'string' ? Buffer.from(chunk, charset) : Buffer.from(chunk));
      return;
    }
    inspection.tooLarge();
    stop();
  }

  methods.writeHead = function deferHead(status, ...rest) {
    if (isOver || !isWanted()) return writeHead.call(res, status, ...rest);
    res.statusCode = Number(status);
    if (typeof rest[0] === 'string') res.statusMessage = rest[0];
    setHeaders(res, rest.at(-1));
    revealHead ??= shadow(res, { headersSent: true });
    return res;
  };

  methods.flushHeaders = function flushUnlessHeld() {
    begin(false);
    return inspection?.holdsBack ? undefined : flushHeaders.call(res);
  };

  methods.write = function inspectWrite(...args) {
    begin(false);
    collect(args);
    if (!inspection?.holdsBack) return write.apply(res, args);
    const callback = args.at(-1);
    if (typeof callback === 'function') process.nextTick(callback);
    return true;
  };

  methods.end = function inspectEnd(...args) {
    begin(true);
    const written = [...chunks];
    collect(args);
    const problem = inspection?.judge(Buffer.concat(chunks));
    // The last piece goes out with this call, and nothing of a body that is replaced does.
    chunks = problem ? [] : written;
    stop();
    if (!problem) return end.apply(res, args);
    const callback = args.find((each) => typeof each === 'function');
    return end.call(res, replaceWith(res, problem), undefined, callback);
  };
}

/** The text of a body. Throws if it cannot be unpacked within the limit. */
export function decode(bytes: Buffer, contentEncoding = 'identity'): string {
  const options = { maxOutputLength: MAX_BYTES };
  const encoding = contentEncoding.toLowerCase();
  let plain = bytes;
  if (encoding === 'gzip' || encoding === 'deflate') plain = unzipSync(bytes, options);
  else if (encoding === 'br') plain = brotliDecompressSync(bytes, options);
  else if (encoding !== 'identity') throw new Error('its Content-Encoding is not known.');
  return new TextDecoder().decode(plain);
}

/** `writeHead` takes an object, a flat list of names and values, or a list of pairs. */
function setHeaders(res: Response, headers: unknown): void {
  const flat = isRecord(headers) ? Object.entries(headers) : headers;
  if (!isList(flat)) return;
  const pairs = flat.every(isList)
    ? flat
    : flat.flatMap((name, at) => (at % 2 === 0 ? [[name, flat[at + 1]]] : []));
  for (const [name] of pairs) res.removeHeader(String(name));
  for (const [name, value] of pairs) res.appendHeader(String(name), value as string);
}

function replaceWith(res: Response, problem: object): Buffer {
  const body = Buffer.from(JSON.stringify(problem));
  for (const name of res.getHeaderNames()) if (DESCRIBES_BODY.test(name)) res.removeHeader(name);
  res.statusCode = 500;
  res.statusMessage = STATUS_CODES[500] ?? '';
  res.setHeader('Content-Type', 'application/problem+json; charset=utf-8');
  res.setHeader('Content-Length', body.length);
  res.setHeader('Cache-Control', 'no-store');
  return body;
}
