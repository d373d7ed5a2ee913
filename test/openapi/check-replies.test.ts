import { once } from 'node:events';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { IsString } from 'class-validator';
import compression from 'compression';
import express from 'express';
import { changedStatus, createApiRouter, renameField } from 'express-lapiv';
import { checkReplies } from 'express-lapiv/openapi';
import { z } from 'zod';
import { expectConfigError, expectProblem, listen, mount, rawRequest, says } from '../support/http';
import { expectWarnings } from '../support/warnings';

class User {
  @IsString() name: string;
}

const GOOD = { name: 'A' };
const LEAK = { name: 'A', passwordHash: 'secret' };
const LEAK_ERRORS = [{ path: 'passwordHash', message: 'is not declared in the schema' }];

function apiOf(handler, description = { returns: User }) {
  return createApiRouter({ versions: [1, 2] }).lapiv((route) => {
    route.get('/users/:id', handler).describe(description);
  });
}

const checked = (api, options = undefined) =>
  mount(api, (app) => app.use(checkReplies(api, options)));

const WAYS_TO_SEND = {
  'res.json': (res, body) => res.json(body),
  'res.send of text': (res, body) => res.send(JSON.stringify(body)),
  'res.end without a type': (res, body) => res.end(JSON.stringify(body)),
  'res.end with an encoding': (res, body) =>
    res.type('json').end(Buffer.from(JSON.stringify(body)).toString('hex'), 'hex'),
  'writeHead and write': (res, body) => {
    res.writeHead(200, { 'Content-Type': 'application/json' }).flushHeaders();
    res.write(JSON.stringify(body), () => res.end());
  },
  'a stream': (res, body) => Readable.from([...JSON.stringify(body)]).pipe(res.type('json')),
  'its own gzip': (res, body) =>
    res
      .type('json')
      .set('Content-Encoding', 'gzip')
      .send(gzipSync(JSON.stringify(body))),
  'a status that only returns describes': (res, body) => res.status(201).json(body),
};

const text = { type: 'string' };
const object = (properties, more = {}) => ({ type: 'object', properties, ...more });
const tree = { ...object({ children: { type: 'array', items: { $ref: '#' } } }), title: 'Tree' };
const pet = {
  oneOf: ['cat', 'dog'].map((kind) => object({ kind: { const: kind }, [kind]: text })),
};

// A schema, a reply that fits, one that does not, and the path that is reported.
const SCHEMAS = {
  'a number as text': [z.object({ id: z.number() }), { id: 1 }, { id: 'secret' }, 'id'],
  'a missing field': [User, GOOD, {}, 'name'],
  'a list of classes': [[User], [GOOD], [GOOD, LEAK], '1.passwordHash'],
  'a closed object': [z.object({ name: z.string() }), GOOD, LEAK, 'passwordHash'],
  allOf: [
    { allOf: [object({ a: object({ x: text }) }), object({ a: object({ y: text }), b: text })] },
    { a: { x: '', y: '' }, b: '' },
    { a: { z: 'secret' } },
    'a.z',
  ],
  "another member's field": [pet, { kind: 'cat', cat: '' }, { kind: 'cat', dog: 'secret' }, 'dog'],
  recursion: [
    tree,
    { children: [{ children: [] }] },
    { children: [{ x: 'secret' }] },
    'children.0.x',
  ],
  'named objects that are joined': [
    z
      .object({ name: z.string() })
      .meta({ id: 'Named' })
      .and(z.object({ id: z.number() }).meta({ id: 'Stored' })),
    { ...GOOD, id: 1 },
    { ...LEAK, id: 1 },
    'passwordHash',
  ],
  'unevaluatedProperties beside a union': [
    { ...pet, unevaluatedProperties: false },
    { kind: 'cat', cat: '' },
    { kind: 'cat', dog: 'secret' },
    'dog',
  ],
  'a map': [
    { additionalProperties: object({ a: text }) },
    { k: { a: '' } },
    { k: { b: 'secret' } },
    'k.b',
  ],
  'open parts': [
    z.object({ a: z.looseObject({}), b: z.unknown() }),
    { a: { x: 1 }, b: { y: 1 } },
    { a: {}, b: 1, c: 'secret' },
    'c',
  ],
  'an object without properties': [
    object({ a: { type: 'object' } }),
    { a: { x: 1 } },
    { a: 'secret' },
    'a',
  ],
  writeOnly: [object({ a: { writeOnly: true } }, { required: ['a'] }), {}, { a: 'secret' }, 'a'],
  nullable: [object({ a: { allOf: [text], nullable: true } }), { a: null }, { a: 1 }, 'a'],
  'a key named __proto__': [object({}), {}, JSON.parse('{"__proto__":"secret"}'), '__proto__'],
};

const member = (kind) => z.object({ kind: z.literal(kind), [kind]: z.number() });
const payment = z.object({
  by: z.discriminatedUnion('kind', [member('card'), member('bank')]).nullable(),
});

// A schema, a reply, and its only error.
const UNIONS = [
  [payment, { by: { kind: 'bank', bank: 1, pin: 1 } }, 'by.pin is not declared in the schema'],
  [payment, { by: { kind: 'bank', bank: '1' } }, 'by.bank must be number'],
  [payment, { by: { kind: 'cash' } }, 'by fits no member of its union'],
  [payment, { by: 1 }, 'by fits no member of its union'],
  [object({ a: { oneOf: [text, {}] } }), { a: '' }, 'a fits more than one member of its oneOf'],
];

describe('checkReplies()', () => {
  for (const [way, send] of Object.entries(WAYS_TO_SEND)) {
    const sending = () =>
      apiOf((req, res) => void send(res, req.params.id === 'bad' ? LEAK : GOOD));
    const withoutDate = ({ status, headers: { date: _date, ...headers }, text }) => ({
      status,
      headers,
      text,
    });

    it(`answers 500 to a leak through ${way}, and leaves a good reply as it is`, async () => {
      const [http, plain] = [await checked(sending()), await mount(sending())];
      const response = await http.get('/api/v2/users/bad');
      expect(expectProblem(response, 500, 'reply_invalid').errors).to.eql(LEAK_ERRORS);
      expect(response.headers).to.include({ 'x-api-version': '2' }).and.not.have.property('etag');
      expect(withoutDate(await rawRequest(http.origin, '/api/v2/users/1'))).to.eql(
        withoutDate(await rawRequest(plain.origin, '/api/v2/users/1')),
      );
    });

    it(`tells onMismatch of a leak through ${way}, and sends it unchanged`, async () => {
      const seen = [];
      const http = await checked(sending(), { onMismatch: (each) => seen.push(each) });
      const plain = await mount(sending());
      expect(withoutDate(await rawRequest(http.origin, '/api/v2/users/bad'))).to.eql(
        withoutDate(await rawRequest(plain.origin, '/api/v2/users/bad')),
      );
      expect(seen).to.have.length(1);
      expect(seen[0]).to.deep.include({ version: '2', route: '/users/:id', errors: LEAK_ERRORS });
      expect(seen[0].req.originalUrl).to.equal('/api/v2/users/bad');
    });
  }

  for (const [name, [returns, good, bad, path]] of Object.entries(SCHEMAS)) {
    it(`judges ${name}, and never shows a value`, async () => {
      const http = await checked(
        apiOf((req, res) => res.json(req.params.id === 'bad' ? bad : good), { returns }),
      );
      await http.get('/api/v2/users/1').expect(200);
      const response = await http.get('/api/v2/users/bad').expect(500);
      expect(response.body.errors.map((each) => each.path)).to.include(path);
      expect(response.text).not.to.include('secret');
    });
  }

  for (const [returns, reply, error] of UNIONS) {
    it(`reports just "${error}" for ${JSON.stringify(reply)}`, async () => {
      const http = await checked(apiOf(says(reply), { returns }));
      const { body } = await http.get('/api/v2/users/1').expect(500);
      expect(body.errors.map(({ path, message }) => `${path} ${message}`)).to.eql([error]);
    });
  }

  it('judges a deep tree whose members all hold their union again', async () => {
    const kinds = ['list', 'item', 'quote'];
    const returns = {
      oneOf: kinds.map((kind) => object({ kind: { const: kind }, child: { $ref: '#' } })),
    };
    let reply: object = { kind: 'item', pin: 1 };
    for (let depth = 0; depth < 50; depth++) reply = { kind: 'quote', child: reply };
    const http = await checked(apiOf(says(reply), { returns }));
    const { body } = await http.get('/api/v2/users/1').expect(500);
    expect(body.errors.map(({ path }) => path)).to.eql([`${'child.'.repeat(50)}pin`]);
  });

  for (const type of ['text/csv', 'application/x-ndjson']) {
    it(`does not take ${type} for JSON, even if it parses`, async () => {
      const http = await checked(apiOf((_req, res) => res.type(type).send('42\n')));
      await http.get('/api/v2/users/1').expect(200);
    });
  }

  for (const order of ['before', 'after']) {
    it(`works with compression mounted ${order} it`, async () => {
      const api = apiOf((req, res) => res.json(req.params.id === 'bad' ? LEAK : GOOD));
      const both = [compression({ threshold: 0 }), checkReplies(api)];
      const http = await mount(api, (app) => app.use(order === 'before' ? both : both.reverse()));
      await http.get('/api/v2/users/1').expect('Content-Encoding', 'gzip').expect(200, GOOD);
      expectProblem(await http.get('/api/v2/users/bad'), 500, 'reply_invalid');
    });
  }

  it("holds each version to its own document, after that version's changes", async () => {
    expectWarnings('LAPIV_REPLY_UNCHANGED');
    const api = apiOf((req, res) => {
      if (req.params.id === 'raw') res.type('json').end(JSON.stringify(GOOD));
      else res.json(GOOD);
    }).releases({ all: { '1': [renameField('title', 'name'), changedStatus(201, 200)] } });
    const http = await checked(api);
    await http.get('/api/v1/users/1').expect(201, { title: 'A' });
    await http.get('/api/v2/users/raw').expect(200, GOOD);
    await http.get('/api/v1/users/raw').expect(500);
  });

  it('checks an error that responses describes', async () => {
    const responses = {
      '4XX': { description: '', content: { 'application/json': { schema: User } } },
    };
    const http = await checked(
      apiOf((req, res) => res.status(Number(req.params.id)).json(LEAK), { responses }),
    );
    await http.get('/api/v2/users/404').expect(500);
    await http.get('/api/v2/users/503').expect(503, LEAK);
    await http.get('/api/v2/users/200').expect(200, LEAK);
  });

  it('lets refusals, HEAD, 304, other routes and routes that come later through', async () => {
    const api = apiOf(says(GOOD));
    const http = await checked(api);
    const { headers } = await http.get('/api/v2/users/1').expect(200);
    await http.get('/api/v2/users/1').set('If-None-Match', headers.etag).expect(304);
    await http.head('/api/v2/users/1').expect(200);
    await http.get('/api/v0/users/1').expect(404);
    await http.get('/other').expect(404, { app: 'not found' });
    api.lapiv((route) => route.get('/later', says(LEAK)).describe({ returns: User }));
    await http.get('/api/v2/later').expect(500);
  });

  it('reports text that is not JSON without quoting it', async () => {
    const http = await checked(apiOf((_req, res) => res.type('json').send('{"secret')));
    const { body } = await http.get('/api/v2/users/1').expect(500);
    expect(body.errors).to.eql([{ path: '', message: 'is not valid JSON' }]);
  });

  it('does not hold back a stream of events', async () => {
    const http = await checked(
      apiOf((_req, res) => void res.type('text/event-stream').write('data: 1\n\n')),
    );
    const reader = (await fetch(`${http.origin}/api/v2/users/1`)).body.getReader();
    expect(Buffer.from((await reader.read()).value).toString()).to.equal('data: 1\n\n');
    await reader.cancel();
  });

  it('lets a reply of more than 10 MB flow, with a warning', async () => {
    const megabyte = ' '.repeat(1e6);
    const api = apiOf((_req, res) => {
      res.type('json');
      for (let sent = 0; sent < 11; sent++) res.write(megabyte);
    });
    const origin = await listen(express().use(checkReplies(api), api));
    expectWarnings('LAPIV_REPLY_UNCHECKED');
    const [[warning], response] = await Promise.all([
      once(process, 'warning'),
      fetch(`${origin}/v2/users/1`),
    ]);
    expect(warning.code).to.equal('LAPIV_REPLY_UNCHECKED');
    let size = 0;
    for await (const chunk of response.body) if ((size += chunk.length) >= 11e6) break;
    expect(size).to.equal(11e6);
  });

  it('sends the reply although onMismatch throws', async () => {
    const http = await checked(apiOf(says(LEAK)), {
      onMismatch: () => Promise.reject(new Error('No log')),
    });
    expectWarnings('No log');
    const [[warning]] = await Promise.all([
      once(process, 'warning'),
      http.get('/api/v2/users/1').expect(200, LEAK),
    ]);
    expect(warning.message).to.include('No log');
  });

  it('refuses a wrong call', () => {
    expectConfigError(() => checkReplies(express.Router()), 'router_invalid');
    expectConfigError(() => checkReplies(apiOf(says({})), { onMismatch: true }), 'option_invalid');
  });
});
