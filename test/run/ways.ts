import { createHash } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setImmediate as tick } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import express from 'express';
import multer from 'multer';

// The ways in which real apps read a body, send a reply, and wrap either.

export const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');
export const wrapped = (middleware) => (req, res, next) => middleware(req, res, next);

function verify(req, _res, bytes) {
  if (req.headers['x-signature'] !== digest(bytes)) throw new Error('The signature is wrong.');
}

const parseBytes = (req, bytes) => (req.body = JSON.parse(String(bytes) || '{}'));

function countBytes(req, res, next) {
  let count = 0;
  req.on('data', (chunk) => (count += chunk.length));
  req.on('end', () => res.headersSent || res.set('X-Counted', String(count)));
  next();
}

/** Each is a list of middleware. */
export const READERS = {
  'express.json': [express.json({ verify })],
  'a wrapped parser': [wrapped(express.json({ verify }))],
  'a wrapped parser with a high limit': [wrapped(express.json({ limit: '1mb' }))],
  'a wrapped parser with a low limit': [wrapped(express.json({ limit: 50 }))],
  'a wrapped parser that does not inflate': [wrapped(express.json({ inflate: false }))],
  'a parser that starts late': [(_req, _res, next) => setTimeout(next, 2), wrapped(express.json())],
  'a parser in a router': [express.Router().use(express.json({ verify }))],
  'a counter and a parser': [countBytes, wrapped(express.json())],
  'a form parser and a JSON parser': [
    wrapped(express.urlencoded({ extended: false })),
    wrapped(express.json()),
  ],
  'multer and a parser': [multer().none(), wrapped(express.json())],
  'raw bytes, parsed later': [
    wrapped(express.raw({ type: () => true, verify })),
    (req, _res, next) => parseBytes(req, Buffer.isBuffer(req.body) ? req.body : '') && next(),
  ],
  'text, parsed later': [
    express.text({ type: () => true }),
    (req, _res, next) => parseBytes(req, typeof req.body === 'string' ? req.body : '') && next(),
  ],
  'events, parsed later': [
    (req, _res, next) => {
      req.chunks = [];
      req.on('data', (chunk) => req.chunks.push(chunk)).on('end', next);
    },
    (req, _res, next) => parseBytes(req, Buffer.concat(req.chunks)) && next(),
  ],
  'an async iterator': [
    (req, _res, next) =>
      void buffer(req)
        .then((bytes) => parseBytes(req, bytes) && undefined)
        .then(next, next),
  ],
  'a parser and a copy': [
    wrapped(express.json()),
    (req, _res, next) => Object.assign(req, { body: { ...req.body, checked: true } }) && next(),
  ],
};

const JSON_TYPE = { 'Content-Type': 'application/json' };
const json = (field, padding = 0) => JSON.stringify({ [field]: 'Tea', pad: 'x'.repeat(padding) });

/** Each makes a request from the name that its version has for the field. */
export const BODIES = {
  small: (field) => ({ text: json(field) }),
  'near the limit': (field) => ({ text: json(field, 90_000) }),
  'over the limit': (field) => ({ text: json(field, 200_000) }),
  chunked: (field) => ({ text: json(field, 100), pieces: 3 }),
  'chunked, over the limit': (field) => ({ text: json(field, 200_000), pieces: 7 }),
  compressed: (field) => ({ text: json(field, 1000), gzip: true }),
  'badly signed': (field) => ({ text: json(field), headers: { 'X-Signature': 'wrong' } }),
  empty: () => ({ text: '' }),
  'empty and chunked': () => ({ text: '', pieces: 1 }),
  'empty, chunked and late': () => ({ text: '', pieces: 2 }),
  broken: (field) => ({ text: `{"${field}":` }),
  form: (field) => ({
    text: `${field}=Tea`,
    headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
  }),
};

/** Sends a body whole, or in pieces with a pause before each but the first. */
export async function exchange(url, { text = '', pieces = 0, gzip = false, ...options }, agent) {
  const bytes = gzip ? gzipSync(text) : Buffer.from(text);
  const headers = {
    ...JSON_TYPE,
    'X-Signature': digest(text),
    ...(gzip && { 'Content-Encoding': 'gzip' }),
    ...(pieces > 0 ? { 'Transfer-Encoding': 'chunked' } : { 'Content-Length': bytes.length }),
    ...options.headers,
  };
  const request = http.request(url, { method: 'POST', agent, ...options, headers });
  const answered = once(request, 'response');
  const size = Math.ceil(bytes.length / (pieces || 1));
  for (let piece = 1; piece < pieces; piece++) {
    request.flushHeaders();
    await new Promise((resolve) =>
      request.write(bytes.subarray((piece - 1) * size, piece * size), resolve),
    );
    await tick();
  }
  request.end(bytes.subarray(Math.max(pieces - 1, 0) * size));
  const [response] = await answered;
  const content = await buffer(response);
  return { status: response.statusCode, headers: response.headers, text: String(content) };
}

/** Those whose reply the changes reach. */
export const JSON_SENDERS = {
  'res.json': (res, value) => res.json(value),
  'res.jsonp': (res, value) => res.jsonp(value),
  'res.send of an object': (res, value) => res.send(value),
  'res.json with headers': (res, value) =>
    res.status(201).cookie('a', '1').links({ up: '/' }).set('ETag', '"rev-7"').json(value),
  'res.json of another type': (res, value) => res.type('application/hal+json').json(value),
  'res.json, later': (res, value) => void setImmediate(() => res.json(value)),
};

/** A wrapper that skips every other `send` hides these from us. */
export const TEXT_SENDERS = {
  'JSON text': (res, value) => res.type('json').send(JSON.stringify(value)),
  'JSON bytes': (res, value) => res.type('json').send(Buffer.from(JSON.stringify(value))),
};

export const OTHER_SENDERS = {
  'indented text': (res, value) => res.type('json').send(`${JSON.stringify(value, null, 3)}\n`),
  HTML: (res) => res.send('<p>Tea</p>'),
  'a status': (res) => res.sendStatus(204),
  'a redirect': (res) => res.redirect('/elsewhere'),
  nothing: (res) => res.json(),
  null: (res) => res.send(null),
  'a boolean': (res) => res.send(true),
  'an error': (res) => res.status(409).json({ error: '<taken>' }),
  'a throw': () => {
    throw Object.assign(new Error('No.'), { status: 403 });
  },
  'writeHead with an object': (res) => res.writeHead(202, 'Fine', { 'X-A': ['1', '2'] }).end('a'),
  'writeHead with a list': (res) => res.writeHead(200, ['Link', '</a>; rel="a"']).end('a'),
  'early headers': (res) => {
    res.type('text').flushHeaders();
    res.write('a');
    setImmediate(() => res.end('b'));
  },
  'a file': (res) => res.sendFile(require.resolve('../../LICENSE'), { dotfiles: 'allow' }),
};

const wrapping = (names, call) => (req, res, next) => {
  for (const name of names) {
    const before = res[name];
    res[name] = (...args) => call({ req, res, name, before, args });
  }
  next();
};
const passOn = ({ res, before, args }) => before.apply(res, args);
const putBack = ({ res, name, before, args }) => {
  res[name] = before;
  return res[name](...args);
};
const remove = ({ res, name, args }) => delete res[name] && res[name](...args);
const skip = ({ res, name, args }) => express.response[name].apply(res, args);
const later = (call) => setImmediate(() => passOn(call)) && call.res;

export const WRAPPERS = {
  none: (_req, _res, next) => next(),
  json: wrapping(['json'], passOn),
  send: wrapping(['send'], passOn),
  both: wrapping(['json', 'send'], passOn),
  end: wrapping(['end', 'write', 'writeHead'], passOn),
  'json, put back': wrapping(['json'], putBack),
  'send, put back': wrapping(['send'], putBack),
  'both, put back': wrapping(['json', 'send'], putBack),
  'json, later': wrapping(['json'], later),
  'send, later': wrapping(['send'], later),
  'json, deleted': wrapping(['json'], remove),
  'send, deleted': wrapping(['send'], remove),
  'json, skipped': wrapping(['json'], skip),
  'send, skipped': wrapping(['send'], skip),
};
