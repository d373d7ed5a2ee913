import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import express from 'express';
import { renameField } from 'express-lapiv';
import { z } from 'zod';
import { echo, rawRequest, serve } from '../support/http';

const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const JSON_TYPE = { 'Content-Type': 'application/json' };

const READERS = {
  'a field change': (prepare) =>
    serve(
      { versions: [1] },
      (route) => route.post('/a', echo),
      { all: { '1': [renameField('a', 'b')] } },
      prepare,
    ),
  'body validation': (prepare) =>
    serve({}, (route) => route.post('/a', echo).validate({ body: z.any() }), undefined, prepare),
};

for (const [name, start] of Object.entries(READERS)) {
  describe(`a body for ${name}`, () => {
    const post = async (headers, body, prepare = undefined) =>
      rawRequest((await start(prepare)).origin, '/api/v1/a', { method: 'POST', headers, body });

    const ordinary = [
      ['a byte-order mark', JSON_TYPE, '\uFEFF{"a":1}', '{"a":1}'],
      [
        'any letter case',
        { 'Content-Type': 'Application/JSON; Charset=UTF-8' },
        '{"a":"é"}',
        '{"a":"é"}',
      ],
      ['a +json type', { 'Content-Type': 'application/merge-patch+json' }, '{"a":1}', '{"a":1}'],
      ['gzip', { ...JSON_TYPE, 'Content-Encoding': 'gzip' }, gzipSync('{"a":1}'), '{"a":1}'],
      ['chunks', { ...JSON_TYPE, 'Transfer-Encoding': 'chunked' }, '{"a":1}', '{"a":1}'],
      ['no content', JSON_TYPE, '', '{}'],
      ['a list', JSON_TYPE, '[{"a":1}]', '[{"a":1}]'],
      ['100 levels', JSON_TYPE, nested(100), nested(100)],
    ];
    for (const [kind, headers, body, text] of ordinary) {
      it(`may have ${kind}`, async () => {
        expect(await post(headers, body)).to.include({ status: 200, text });
      });
    }

    it("may be a form behind its parser, or a type that the app's JSON parser skips", async () => {
      const parsers = (app) => app.use(express.json(), express.urlencoded({ extended: true }));
      expect(
        (await post({ 'Content-Type': 'application/x-www-form-urlencoded' }, 'a=1', parsers)).text,
      ).to.equal('{"a":"1"}');
      expect(
        (await post({ 'Content-Type': 'application/hal+json' }, '{"a":1}', parsers)).text,
      ).to.equal('{"a":1}');
    });

    const bad = [
      [400, 'not valid JSON', JSON_TYPE, '{"secret":'],
      [400, 'nested too deeply', JSON_TYPE, nested(101)],
      [400, 'nested too deeply', JSON_TYPE, nested(40_000)],
      [400, 'could not be read', { ...JSON_TYPE, 'Content-Encoding': 'gzip' }, 'not gzip'],
      [413, 'too large', JSON_TYPE, JSON.stringify({ a: 'x'.repeat(110_000) })],
      [
        413,
        'too large',
        { ...JSON_TYPE, 'Content-Encoding': 'gzip' },
        gzipSync(Buffer.alloc(5_000_000, ' ')),
      ],
      [415, 'charset', { 'Content-Type': 'application/json; charset=latin1' }, '{}'],
      [415, 'Content-Encoding', { ...JSON_TYPE, 'Content-Encoding': 'rot13' }, '{}'],
      [415, 'Content-Type', { 'Content-Type': 'text/plain' }, '{"a":1}'],
      [415, 'Content-Type', {}, '{"a":1}'],
    ];
    for (const [status, cause, headers, body] of bad) {
      it(`gets ${status} that says "${cause}"`, async () => {
        const response = await post(headers, body);
        expect(response.status).to.equal(status);
        expect(JSON.parse(response.text)).to.include({ code: 'body_invalid' });
        expect(response.text).to.include(cause).and.not.include('secret');
      });
    }
  });
}
