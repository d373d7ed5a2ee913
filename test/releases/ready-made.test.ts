import { expect } from 'chai';
import DataLoader from 'dataloader';
import express from 'express';
import {
  addedField,
  addedValue,
  changedDefault,
  changedStatus,
  convertField,
  moveField,
  removedField,
  renameField,
  renameHeader,
  renameValue,
  reshape,
  VersionMiddleware,
  withoutField,
} from 'express-lapiv';
import { z } from 'zod';
import { echo, expectConfigError, expectProblem, says, serve } from '../support/http';

const inVersion1 = (entries, declare, prepare = undefined) =>
  serve({ versions: [1, 2] }, declare, { all: { '<2': entries } }, prepare);

/** What the action gets when version 1 sends `body`. */
async function received(entries, body, method = 'post', schema = undefined) {
  let seen;
  const http = await inVersion1(entries, (route) => {
    const declared = route[method]('/a', express.json(), (req, res) => {
      seen = req.body;
      res.end();
    });
    if (schema) declared.validate({ body: schema });
  });
  await http[method]('/api/v1/a').type('json').send(JSON.stringify(body)).expect(200);
  return seen;
}

const frozen = (value) =>
  typeof value === 'object' && value
    ? (Object.values(value).forEach(frozen), Object.freeze(value))
    : value;

/** What version 1 gets when the action answers with `reply`. */
async function sent(entries, reply) {
  const http = await inVersion1(entries, (route) => route.get('/a', says(frozen(reply))));
  return (await http.get('/api/v1/a').expect(200)).body;
}

const cents = { up: (euros: number) => euros * 100, down: (value: number) => value / 100 };
const toList = {
  up: (one) => (one === null ? [] : [one]),
  down: (list) => list[0] ?? null,
  convertNull: true,
};
const city = () => moveField('city', 'address.city');

describe('ready-made changes', () => {
  // Each row: the change, the old shape, the current shape.
  const BOTH_WAYS = {
    'move a field into a parent': [city(), { city: 'Bonn' }, { address: { city: 'Bonn' } }],
    'move a field beside others': [
      city(),
      { city: null, address: { zip: 1 } },
      { address: { zip: 1, city: null } },
    ],
    'move a field out of its parents': [moveField('a.b.c', 'c'), { a: { b: { c: 1 } } }, { c: 1 }],
    'wrap a field in its own name': [
      moveField('price', 'price.amount'),
      { price: 5 },
      { price: { amount: 5 } },
    ],
    'unwrap a field': [moveField('price.amount', 'price'), { price: { amount: 5 } }, { price: 5 }],
    'move nothing for a missing field': [city(), { id: 1 }, { id: 1 }],
    'convert a value': [convertField('price', cents), { price: 2 }, { price: 200 }],
    'convert no null and no missing field': [
      convertField('price', cents),
      [{ price: null }, {}],
      [{ price: null }, {}],
    ],
    'convert null when asked': [
      convertField('to', toList),
      [{ to: null }, { to: 'a' }],
      [{ to: [] }, { to: ['a'] }],
    ],
    'convert with async functions': [
      convertField('n', { up: async (n: number) => n + 1, down: async (n: number) => n - 1 }),
      { n: 1 },
      { n: 2 },
    ],
    'rename a value, in a list too': [
      renameValue('s', 'x', 'y'),
      [{ s: 'x' }, { s: ['x', 'z'] }, { s: 'z' }],
      [{ s: 'y' }, { s: ['y', 'z'] }, { s: 'z' }],
    ],
    'rename a value to another type': [renameValue('s', false, 'off'), { s: false }, { s: 'off' }],
    'follow a list of paths': [
      renameField('a', 'b', { request: ['one', 'many'], response: ['one', 'many'] }),
      { one: { a: 1 }, many: [{ a: 2 }], other: { a: 3, b: 4 } },
      { one: { b: 1 }, many: [{ b: 2 }], other: { a: 3, b: 4 } },
    ],
    'reach each value of a map, once': [
      convertField('price', {
        ...cents,
        request: ['by.*', 'by.tea'],
        response: ['by.*', 'by.tea'],
      }),
      { by: { tea: { price: 1 }, rum: [{ price: 2 }], none: null } },
      { by: { tea: { price: 100 }, rum: [{ price: 200 }], none: null } },
    ],
    'keep __proto__ as data': [
      moveField('__proto__', 'constructor.__proto__.x'),
      JSON.parse('{"__proto__":{"polluted":1}}'),
      JSON.parse('{"constructor":{"__proto__":{"x":{"polluted":1}}}}'),
    ],
  };
  for (const [title, [change, old, current]] of Object.entries(BOTH_WAYS)) {
    it(title, async () => {
      expect(await received([change], old)).to.eql(current);
      expect(await sent([change], current)).to.eql(old);
      expect({}).not.to.have.any.keys('x', 'polluted');
    });
  }

  const REQUESTS = {
    'drop a moved field that is sent by its new name': [
      city(),
      { address: { city: 'x', zip: 1 } },
      { address: { zip: 1 } },
    ],
    'leave a parent of the wrong type for validation': [
      city(),
      { city: 'x', address: [1] },
      { city: 'x', address: [1] },
    ],
    'make a parent in the place of null': [
      city(),
      { city: 'x', address: null },
      { address: { city: 'x' } },
    ],
    'leave out what up makes undefined': [
      convertField('a', { up: () => undefined, response: false }),
      { a: 1 },
      {},
    ],
    'drop a field that a version is without': [withoutField('a'), { a: 1, b: 2 }, { b: 2 }],
    'pass an added value': [addedValue('s', 'new', { shownAs: 'old' }), { s: 'new' }, { s: 'new' }],
    'fill in an old default, but not over null': [
      changedDefault('n', 5),
      [{}, { n: null }],
      [{ n: 5 }, { n: null }],
    ],
    'give a request without a body its old default': [changedDefault('n', 5), undefined, { n: 5 }],
  };
  for (const [title, [change, old, current]] of Object.entries(REQUESTS))
    it(title, async () => expect(await received([change], old)).to.eql(current));

  const REPLIES = {
    'drop a wrapper that lacks the field': [
      moveField('a', 'a.value'),
      [{ a: { unit: 'm' } }, { a: null }],
      [{}, { a: null }],
    ],
    'drop a parent that is empty': [city(), { address: {} }, {}],
    'leave out a field that a version is without': [withoutField('a'), { a: 1, b: 2 }, { b: 2 }],
    'show an added value as a known one': [
      addedValue('s', 'new', { shownAs: 'old' }),
      [{ s: 'new' }, { s: ['new', 'x'] }],
      [{ s: 'old' }, { s: ['old', 'x'] }],
    ],
    'put no default into a reply': [changedDefault('n', 5), {}, {}],
  };
  for (const [title, [change, current, old]] of Object.entries(REPLIES))
    it(title, async () => expect(await sent([change], current)).to.eql(old));

  it('make a parent where the schema requires it, but not on PATCH', async () => {
    const address = z.object({ city: z.string().default('Bonn') });
    expect(await received([city()], {}, 'post', z.object({ address }))).to.eql({
      address: { city: 'Bonn' },
    });
    expect(await received([city()], {}, 'post', z.object({ address: address.optional() }))).to.eql(
      {},
    );
    const http = await inVersion1([city()], (route) =>
      route.patch('/a', echo).validate({ body: z.object({ address }) }),
    );
    const { errors } = expectProblem(
      await http.patch('/api/v1/a').send({}),
      422,
      'validation_failed',
    );
    expect(errors.map(({ path }) => path)).to.eql(['city']);
  });

  it('show no dropped field to a wrapper of res.json, or to a function, in a long list', async () => {
    const rows = Array.from({ length: 50 }, (_, id) => ({ id, b: 1, c: 2, inner: { d: 3 } }));
    const entries = [
      renameField('a', 'b'),
      convertField('inner', { down: Object.keys, request: false }),
      addedField('d', { response: 'inner' }),
      removedField('keys', (row) => Object.keys(row).join()),
      addedField('c'),
    ];
    let seen;
    const watch = (_req, res, next) => {
      const { json } = res;
      res.json = (body) => json.call(res, (seen = body));
      next();
    };
    const http = await inVersion1(
      entries,
      (route) => route.get('/a', says(rows)),
      (app) => app.use(watch),
    );
    await http.get('/api/v1/a').expect(200);
    expect(seen).to.eql(rows.map(({ id }) => ({ id, a: 1, inner: [], keys: 'id,b,inner' })));
  });

  it('keep the digits of neighbouring large integers in a long list', async () => {
    const listOf = (name) =>
      `[${Array.from({ length: 10 }, (_, at) => `{"id":900719925474099300${at},"${name}":1}`).join()}]`;
    const http = await inVersion1([renameField('a', 'b')], (route) =>
      route.get('/a', (_req, res) => res.type('json').send(listOf('b'))),
    );
    await http.get('/api/v1/a').expect(listOf('a'));
  });

  describe('reshape', () => {
    it('starts all objects together, and copies what it adds', async () => {
      const batches = [];
      const user = frozen({ fullName: 'Ada' });
      const users = new DataLoader(async (ids) => batches.push(ids) && ids.map(() => user));
      const entries = [
        renameField('name', 'fullName', { response: 'user' }),
        reshape({ down: async (machine) => (machine.user = await users.load(machine.id)) }),
      ];
      expect(await sent(entries, [{ id: 1 }, { id: 2 }])).to.eql(
        [1, 2].map((id) => ({ id, user: { name: 'Ada' } })),
      );
      expect(batches).to.eql([[1, 2]]);
    });

    it("gives up the version and the request, and keeps newer changes off the app's objects", async () => {
      const stored = frozen({ a: 1 });
      const up = (object, { version, req }) =>
        Object.assign(object, { stored, by: `${version} ${req.method}` });
      expect(
        await received([reshape({ up }), renameField('a', 'b', { request: 'stored' })], {}),
      ).to.eql({
        stored: { b: 1 },
        by: '1 POST',
      });
    });
  });

  describe('when a function throws', () => {
    const fail = () => {
      throw new TypeError('secret');
    };
    const post = async (entries, body) =>
      (await inVersion1(entries, (route) => route.post('/a', express.json(), echo)))
        .post('/api/v1/a')
        .send(body);

    it('refuse the request at the old name of each field', async () => {
      const entries = [
        renameField('lines', 'items'),
        renameField('cost', 'price', { request: 'items' }),
        convertField('price', {
          up: (text: string) => text.trim(),
          down: String,
          request: 'items',
        }),
      ];
      const response = await post(entries, { lines: [{ cost: 1 }, { cost: ' 2' }, { cost: [] }] });
      expect(expectProblem(response, 422, 'validation_failed').errors).to.eql(
        [0, 2].map((at) => ({
          in: 'body',
          path: `lines.${at}.cost`,
          message: 'has a value that cannot be read',
        })),
      );
    });

    it('refuse the object of a reshape, unless the error has a status', async () => {
      const response = await post([reshape({ up: async () => fail(), request: 'a' })], { a: {} });
      expect(expectProblem(response, 422, 'validation_failed').errors[0].path).to.equal('a');
      const unavailable = () => Promise.reject(Object.assign(new Error('down'), { status: 503 }));
      expect((await post([reshape({ up: unavailable })], {})).status).to.equal(503);
    });

    it('never send the new shape', async () => {
      const mixed = ({ a }) => (a === 1 ? Promise.reject(new Error('late')) : fail());
      for (const change of [
        convertField('a', { up: Number, down: fail }),
        reshape({ down: mixed }),
      ]) {
        const response = await post([change], [{ a: 1 }, { a: 2 }]);
        expect([response.status, response.body]).to.eql([500, { app: 'error' }]);
      }
    });
  });

  describe('that are equal and of one age', () => {
    const price = (options = {}) => convertField('price', { ...cents, ...options });

    it('apply once to an object', async () => {
      const entries = [
        renameField('cost', 'price'),
        price(),
        renameField('cost', 'price', { response: 'items' }),
        price({ response: ['', 'items'] }),
      ];
      expect(await received(entries, { cost: 1 })).to.eql({ price: 100 });
      expect(await sent(entries, { price: 100, items: [{ price: 200 }] })).to.eql({
        cost: 1,
        items: [{ cost: 2 }],
      });
    });

    it('apply once across a hook, and across a renamed parent', async () => {
      class Copies extends VersionMiddleware {
        request(req) {
          req.body = structuredClone(req.body);
        }
        response() {}
      }
      expect(await received([price(), Copies, price()], { price: 1 })).to.eql({ price: 100 });
      expect(await sent([price(), Copies, price()], { price: 100 })).to.eql({ price: 1 });
      const entries = [
        price({ request: 'a', response: 'a' }),
        renameField('a', 'b'),
        price({ request: 'b', response: 'b' }),
      ];
      expect(await received(entries, { a: { price: 1 } })).to.eql({ b: { price: 100 } });
      expect(await sent(entries, { b: { price: 100 } })).to.eql({ a: { price: 1 } });
    });

    it('apply twice if their ages differ', async () => {
      const releases = { all: { '<2': [price()], '<3': [price()] } };
      const http = await serve(
        { versions: [1, 2, 3] },
        (route) => route.get('/a', says({ price: 10000 })),
        releases,
      );
      await http.get('/api/v1/a').expect({ price: 1 });
    });
  });

  describe('in the query', () => {
    const entries = [
      renameField('filter', 'filters', { in: 'query' }),
      renameValue('filters', 'open', 'active', { in: 'query' }),
      changedDefault('sort', 'desc', { in: 'query' }),
    ];

    it('change the query alone, on PATCH too, and read no body', async () => {
      const action = (req, res) =>
        res.json({ query: req.query, filters: 1, isUnread: !req.readableEnded });
      const http = await inVersion1(entries, (route) => route.patch('/a', action));
      await http
        .patch('/api/v1/a?filter=open&filter=late&filters=smuggled')
        .type('json')
        .send('{ broken')
        .expect({
          query: { filters: ['active', 'late'], sort: 'desc' },
          filters: 1,
          isUnread: true,
        });
    });

    it('report errors by the old name', async () => {
      const query = z.object({ filters: z.enum(['active', 'late']) });
      const http = await inVersion1(entries, (route) => route.get('/a', echo).validate({ query }));
      const { errors } = expectProblem(
        await http.get('/api/v1/a?filter=x'),
        422,
        'validation_failed',
      );
      expect(errors).to.eql([
        { in: 'query', path: 'filter', message: 'Invalid option: expected one of "open"|"late"' },
      ]);
    });
  });

  describe('to the status and the headers', () => {
    const SENDERS = {
      JSON: (res) => res.json({ queued: true }),
      text: (res) => res.send('queued'),
      'no body': (res) => res.end(),
      'a stream': (res) => res.write('que') && res.end('ued'),
      writeHead: (res) => res.writeHead(res.statusCode, { 'Request-Id': 'r' }).end('queued'),
    };
    for (const [kind, send] of Object.entries(SENDERS)) {
      it(`apply to a reply with ${kind}`, async () => {
        const entries = [
          changedStatus(204, 202),
          changedStatus(400, 409),
          renameHeader('X-Request-Id', 'Request-Id'),
        ];
        const http = await inVersion1(entries, (route) =>
          route.get(
            '/:status',
            (req, res) => void send(res.status(Number(req.params.status)).set('Request-Id', 'r')),
          ),
        );
        for (const [current, old] of [
          [202, 204],
          [409, 400],
          [200, 200],
        ]) {
          const [was, is] = [
            await http.get(`/api/v1/${current}`),
            await http.get(`/api/v2/${current}`),
          ];
          expect([was.status, was.text]).to.eql([old, old === 204 ? '' : is.text]);
          expect([was.get('X-Request-Id'), was.get('Request-Id'), is.get('Request-Id')]).to.eql([
            'r',
            undefined,
            'r',
          ]);
        }
      });
    }

    it('rename a header of the request, and tell caches and browsers its old name', async () => {
      const action = (req, res) =>
        res
          .vary('Tenant')
          .set('Access-Control-Expose-Headers', 'tenant')
          .json([req.get('Tenant'), req.get('X-Org') ?? null]);
      const http = await inVersion1([renameHeader('X-Org', 'Tenant')], (route) =>
        route.get('/a', action),
      );
      await http
        .get('/api/v1/a')
        .set('x-org', 'acme')
        .expect('Vary', 'Tenant, X-Org')
        .expect('Access-Control-Expose-Headers', 'tenant, X-Org')
        .expect(['acme', null]);
    });
  });

  describe('as version middleware', () => {
    it('have hooks that a hand-written one can call', async () => {
      const [rename, tier] = [renameField('name', 'fullName'), addedField('tier', { default: 1 })];
      class Both extends VersionMiddleware {
        request(req) {
          rename.request(req);
          tier.request(req);
        }
        response(reply, req) {
          rename.response(reply, req);
        }
      }
      expect(rename).to.be.instanceOf(VersionMiddleware);
      const schema = z.object({ fullName: z.string(), tier: z.number() });
      expect(await received([Both], { name: 'A' }, 'patch', schema)).to.eql({
        fullName: 'A',
        tier: 1,
      });
      expect(await sent([Both], { fullName: 'A' })).to.eql({ name: 'A' });
    });

    it('run a hook that the app has added', async () => {
      const error = (reply) => (reply.body = 'old error');
      const entries = [Object.assign(renameField('a', 'b'), { error })];
      const http = await inVersion1(entries, (route) =>
        route.post('/a', express.json(), (req, res) => res.status(req.body.b).json(req.body)),
      );
      await http.post('/api/v1/a').send({ a: 200 }).expect({ a: 200 });
      await http.post('/api/v1/a').send({ a: 409 }).expect('"old error"');
    });
  });

  const MISTAKES: [() => unknown, string, string][] = [
    [() => moveField('a..b', 'c'), 'release_entry_invalid', 'Pass a dotted path'],
    [() => moveField('a', 'a'), 'release_entry_invalid', 'twice'],
    [() => convertField('a', { up: Number }), 'release_entry_invalid', 'has no down'],
    [() => convertField('a', undefined), 'option_invalid', 'Pass an object'],
    [() => renameValue('a', {} as never, 1), 'release_entry_invalid', 'Pass a string'],
    [() => addedValue('a', 1, {} as never), 'release_entry_invalid', 'shownAs'],
    [() => changedDefault('a', undefined), 'release_entry_invalid', 'Pass the old default'],
    [() => reshape({}), 'release_entry_invalid', 'Pass up, down or both'],
    [() => changedStatus(99, 200), 'release_entry_invalid', 'from 200 to 599'],
    [() => renameHeader('A b', 'C'), 'release_entry_invalid', "header's name"],
    [() => renameHeader('etag', 'ETag'), 'release_entry_invalid', 'twice'],
    [() => withoutField('a', { response: [] }), 'option_invalid', 'a list of paths'],
    [
      () => withoutField('a', { in: 'query', response: 'data' }),
      'release_entry_invalid',
      'only requests',
    ],
  ];
  it('refuse wrong arguments, with the remedy', () => {
    for (const [mistake, code, text] of MISTAKES) expectConfigError(mistake, code, text);
  });
});
