// A fetch Response or a Blob as a result: bytes that bring their own headers.
import { finished, type Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { NextFunction, Response } from 'express';
import { RouteRun } from '../run/route-run';
import { isJsonType } from '../support/media-type';
import { isDecodedByFetch, startTestFor } from './encodings';
import { pipeToResponse, takesNoBody, toStream } from './streams';

type FetchResponse = globalThis.Response;

/** They describe one connection (RFC 9110, section 7.6.1). */
const HOP_BY_HOP = [
  'connection',
  'keep-alive',
  'proxy-authenticate',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
];

/** Another versioned API sends these too, about its own versions. */
const ABOUT_VERSIONS = ['api-deprecated-versions', 'api-supported-versions', 'x-api-version'];

/** They add to what middleware has set. */
const LISTS = ['link', 'set-cookie', 'vary'];

/** They are untrue once the content is decoded. */
const ABOUT_ENCODED_BYTES = [
  'accept-ranges',
  'content-digest',
  'content-encoding',
  'content-length',
  'content-md5',
  'digest',
  'repr-digest',
];

export function sendBlob(blob: Blob, res: Response, next: NextFunction): void {
  const fail = restoringHead(res, next);
  if (!res.hasHeader('Content-Type'))
    res.setHeader('Content-Type', blob.type || 'application/octet-stream');
  if (res.statusCode !== 204) res.setHeader('Content-Length', blob.size);
  sendBody(toStream(blob.stream()), res, fail);
}

export function sendFetchResponse(result: FetchResponse, res: Response, next: NextFunction): void {
  if (result.bodyUsed || result.status === 0) {
    throw new Error(
      'An action returned a Response whose body has been read, or that stands for a network error. Return a new Response, or read a clone().',
    );
  }
  const body = toStream(result.body);
  const fail = restoringHead(res, next);
  res.status(result.status);
  copyHeaders(result.headers, res);
  // Only a Response that `fetch` has made has a URL. Any other may have the headers of another
  // body, as after `Response.json(edited, fetched)`, and a wrong length breaks the connection.
  const isFetched = result.url !== '';
  const hasTrueLength = body && isFetched && result.headers.has('Content-Length');
  if (!hasTrueLength && res.req.method !== 'HEAD') res.removeHeader('Content-Length');

  const encoding = result.headers.get('Content-Encoding')?.toLowerCase() ?? '';
  const looksEncoded = startTestFor(encoding);
  if (isFetched && isDecodedByFetch(encoding)) {
    forgetEncoding(res);
    sendBody(body, res, fail);
  } else if (body && looksEncoded && !takesNoBody(res)) {
    // The headers may be copied, and only some versions of `fetch` decode zstd.
    firstChunk(body)
      .then((start) => {
        if (!start || !looksEncoded(start)) forgetEncoding(res);
        sendBody(body, res, fail);
      })
      .catch(fail);
    finished(res, () => body.destroy());
  } else {
    sendBody(body, res, fail);
  }
}

function copyHeaders(headers: Headers, res: Response): void {
  const named =
    headers
      .get('Connection')
      ?.toLowerCase()
      .split(/\s*,\s*/) ?? [];
  headers.forEach((value, name) => {
    if (HOP_BY_HOP.includes(name) || ABOUT_VERSIONS.includes(name) || named.includes(name)) return;
    if (LISTS.includes(name)) res.append(name, value);
    else res.setHeader(name, value);
  });
}

function forgetEncoding(res: Response): void {
  for (const name of ABOUT_ENCODED_BYTES) res.removeHeader(name);
  const tag = res.get('ETag');
  if (tag?.startsWith('"')) res.setHeader('ETag', `W/${tag}`);
}

/** Looks at a stream's first chunk, and puts it back. */
function firstChunk(body: Readable): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    body.once('error', reject).once('end', () => resolve(undefined));
    body.once('data', (chunk: Buffer) => {
      body.pause().unshift(chunk);
      resolve(chunk);
    });
  });
}

/** JSON that changes apply to is read whole, since `res.send` is where they apply. */
function sendBody(body: Readable | undefined, res: Response, fail: NextFunction): void {
  const isChanged = isJsonType(res.get('Content-Type')) && RouteRun.of(res.req)?.reply?.isDue;
  if (isChanged) res.removeHeader('Content-Length');

  if (!body) {
    res.end();
  } else if (isChanged && !takesNoBody(res)) {
    finished(res, () => body.destroy());
    buffer(body)
      .then((bytes) => res.send(bytes))
      .catch(fail);
  } else {
    pipeToResponse(body, res, fail);
  }
}

/** The reply to a failure must not get the result's status, or its right to be cached. */
function restoringHead(res: Response, next: NextFunction): NextFunction {
  const [status, headers] = [res.statusCode, res.getHeaders()];
  return function fail(error: unknown): void {
    if (!res.headersSent) {
      // The client has hung up, which is why the body was closed.
      if (res.destroyed) return;
      res.statusCode = status;
      for (const name of res.getHeaderNames()) {
        const value = headers[name];
        if (value === undefined) res.removeHeader(name);
        else res.setHeader(name, value);
      }
    }
    next(error);
  };
}
