import { expect } from 'chai';
import express from 'express';
import { addedField, removedField, renameField, VersionMiddleware } from 'express-lapiv';
import fc from 'fast-check';
import { runs } from '../support/fuzz';
import { serve } from '../support/http';

/** Posts `body` as version 1 to an action that answers with `reply`, or with what it got. */
async function exchange(entries, body, reply = undefined) {
  let seen;
  const action = (req, res) => res.json(reply ?? req.body) && (seen = req.body);
  const http = await serve(
    { versions: [1, 2] },
    (route) => route.post('/a', express.json(), action),
    { all: { '1': entries } },
  );
  const response = await http.post('/api/v1/a').type('json').send(body).expect(200);
  return { seen, got: response.body };
}

describe('field changes', () => {
  it('rename, and drop the current name from an old client', async () => {
    expect(
      await exchange([renameField('name', 'fullName')], { name: null, fullName: 'smuggled' }),
    ).to.eql({ seen: { fullName: null }, got: { name: null } });
    expect(
      (await exchange([renameField('name', 'fullName')], { fullName: 'smuggled' })).seen,
    ).to.eql({});
  });

  it('hide an added field, and fill in a copy of its default', async () => {
    const tags = [];
    const { seen, got } = await exchange(
      [addedField('role'), addedField('tags', { default: tags })],
      { role: 'admin', tags: ['x'] },
    );
    expect([seen, got]).to.eql([{ tags: [] }, {}]);
    expect(seen.tags).not.to.equal(tags);
    expect((await exchange([addedField('tags', { default: tags })], undefined)).seen).to.eql({
      tags: [],
    });
  });

  it("compute a removed field, and keep later changes off the app's object", async () => {
    const shared = Object.freeze({ city: 'Bonn' });
    const entries = [
      renameField('town', 'city', { response: 'address' }),
      removedField('address', () => shared),
    ];
    expect(await exchange(entries, { address: 1, id: 7 })).to.eql({
      seen: { id: 7 },
      got: { id: 7, address: { town: 'Bonn' } },
    });
  });

  it('leave alone what a hand-written hook has put in, and show that hook no dropped field', async () => {
    const stored = { fullName: 'A' };
    class Embed extends VersionMiddleware {
      response({ body }) {
        Object.assign(body, { customer: stored, keys: Object.keys(body) });
      }
    }
    const entries = [
      renameField('name', 'fullName', { response: 'customer' }),
      Embed,
      addedField('tier'),
    ];
    expect((await exchange(entries, {}, { id: 1, tier: 2 })).got).to.eql({
      id: 1,
      customer: { name: 'A' },
      keys: ['id'],
    });
    expect(stored).to.eql({ fullName: 'A' });
  });

  it('fail on a compute that is async', async () => {
    const releases = { all: { '1': [removedField('a', () => Promise.reject(new Error('late')))] } };
    const http = await serve(
      { versions: [1] },
      (route) => route.get('/a', (_req, res) => res.json({})),
      releases,
    );
    await http.get('/api/v1/a').expect(500);
    expect(http.errors[0].message).to.include('async');
  });

  it('rename once when a request passes two routes that list the same', async () => {
    const declare = (route) => {
      route.post('/a', (_req, _res, next) => next('route')).name('first');
      route.post('/a', (req, res) => res.json(Object.keys(req.body)));
    };
    const rule = () => ({ '1': [renameField('name', 'fullName')] });
    const http = await serve({ versions: [1] }, declare, { first: rule(), default: rule() });
    await http.post('/api/v1/a').send({ name: 'A' }).expect(['fullName']);
  });

  it('follow a path through lists, one way or both', async () => {
    const rename = renameField('qty', 'quantity', { request: 'items', response: 'data.items' });
    const reply = {
      data: [{ items: [[{ quantity: 1 }], null, 5] }, { items: { quantity: 2 } }, {}],
      quantity: 3,
    };
    expect(await exchange([rename], [{ items: [{ qty: 1 }], qty: 2 }], reply)).to.eql({
      seen: [{ items: [{ quantity: 1 }], qty: 2 }],
      got: { data: [{ items: [[{ qty: 1 }], null, 5] }, { items: { qty: 2 } }, {}], quantity: 3 },
    });
    expect(await exchange([renameField('a', 'b', { request: false })], { b: 1 })).to.eql({
      seen: { b: 1 },
      got: { a: 1 },
    });
  });

  it('treat __proto__ and constructor as data', async () => {
    const text = '{"__proto__":{"polluted":true},"constructor":1}';
    const entries = [
      renameField('__proto__', 'proto'),
      addedField('x', { default: 1, request: 'constructor.prototype' }),
      renameField('a', 'toString'),
    ];
    const { seen, got } = await exchange(entries, text);
    expect(seen).to.eql({ proto: { polluted: true }, constructor: 1 });
    expect(Object.keys(got)).to.have.members(['__proto__', 'constructor']);
    expect({}).not.to.have.any.keys('polluted', 'x');
  });

  it('take any valid old request up, and its echo back down, to what was sent', async function () {
    this.timeout(0);
    const name = fc.constantFrom('a', 'b', 'c', 'd', '__proto__', 'constructor');
    const step = fc.record({
      kind: fc.constantFrom('rename', 'add', 'remove'),
      from: name,
      to: name,
    });
    const fields = fc.uniqueArray(fc.tuple(name, fc.jsonValue({ maxDepth: 2 })), {
      selector: ([key]) => key,
    });

    const property = fc.asyncProperty(
      fields,
      fc.array(step, { maxLength: 8 }),
      fc.boolean(),
      async (sent, steps, isNested) => {
        const at = isNested ? { request: 'rows', response: 'rows' } : {};
        // For each field of the newest shape so far, its name in the oldest.
        const origins = new Map(sent.map(([key]) => [key, key]));
        const expected = new Map(sent);
        const entries = steps.flatMap(({ kind, from, to }) => {
          if (kind === 'add' && !origins.has(to))
            return origins.set(to, undefined) && addedField(to, { ...at, default: 'new' });
          if (kind === 'add' || !origins.has(from) || (kind === 'rename' && origins.has(to)))
            return [];
          const origin = origins.get(from);
          origins.delete(from);
          if (kind === 'rename') return origins.set(to, origin) && renameField(from, to, at);
          if (origin !== undefined) expected.set(origin, 'computed');
          return removedField(from, () => 'computed', at);
        });
        fc.pre(entries.length > 0);

        const bodyOf = (pairs) =>
          JSON.stringify(
            isNested ? { rows: [Object.fromEntries(pairs)] } : Object.fromEntries(pairs),
          );
        const { seen, got } = await exchange(entries, bodyOf(sent));
        expect(Object.keys(isNested ? seen.rows[0] : seen)).to.have.members([...origins.keys()]);
        expect(got).to.eql(JSON.parse(bodyOf(expected)));
      },
    );
    await fc.assert(property, runs(100));
  });
});
