import { expect } from 'chai';
import {
  addedField,
  changesTo,
  convertField,
  createApiRouter,
  renameField,
  renameValue,
} from 'express-lapiv';
import { z } from 'zod';
import { echo, expectConfigError, mount, says } from '../support/http';
import { oldReply, renamed, routerWith } from './in-version';

const tag = { object: 'customer' };
const [now, then] = [
  { ...tag, fullName: 'Ada' },
  { ...tag, name: 'Ada' },
];

describe('a change with a tag', () => {
  it('finds its objects at any depth, both ways, without a schema', async () => {
    const around = (customer) => ({
      a: [[{ b: customer }]],
      c: { object: 'account', fullName: 'x', name: 'y' },
    });
    const seen = [];
    const api = routerWith(renamed('Customer', { tag })).lapiv((route) =>
      route.post('/a', (req, res) => res.json((seen[0] = req.body))),
    );
    await (await mount(api)).post('/api/v1/a').send(around(then)).expect(around(then));
    expect(seen).to.eql([around(now)]);
  });

  it('changes an object once that its schema leads to as well', async () => {
    const Customer = z.object({ object: z.string(), cents: z.number() });
    const inEuros = convertField('cents', {
      up: (n) => n * 100,
      down: (n) => n / 100,
      schema: z.number(),
    });
    const changes = changesTo(Customer, { '<2': [inEuros] }, { tag });
    const returns = z.object({ a: Customer, b: z.unknown() });
    const [cents, euros] = [
      { ...tag, cents: 500 },
      { ...tag, cents: 5 },
    ];
    expect(await oldReply(changes, returns, { a: cents, b: cents })).to.eql({ a: euros, b: euros });
  });

  it('corrects a schema whose constants are the tag, and its errors', async () => {
    const body = z.object({ object: z.literal('customer'), fullName: z.string() });
    expect(await oldReply(renamed('Customer', { tag }), body, now)).to.eql(then);
    const api = routerWith(renamed('Customer', { tag })).lapiv((route) =>
      route.post('/a', echo).validate({ body }),
    );
    const response = await (await mount(api)).post('/api/v1/a').send(tag);
    expect(response.body.errors.map(({ path }) => path)).to.eql(['name']);
  });

  it('follows changes to the fields of the tag', async () => {
    const changes = [
      renamed('Customer', { tag }),
      changesTo(
        'Customer',
        { '<3': [renameValue('type', 'client', 'customer'), renameField('type', 'object')] },
        { tag },
      ),
    ];
    const api = createApiRouter({ versions: [1, 2, 3], changes });
    const old = { type: 'client', name: 'Ada' };
    expect(await api.migrate([now], { to: 1 })).to.eql([old]);
    expect(await api.migrate([old], { from: 1 })).to.eql([now]);
  });

  it("follows a route's change to the tag of some of its objects", async () => {
    const api = createApiRouter({ versions: [1, 2, 3], changes: [renamed('Customer', { tag })] })
      .lapiv((route) => route.get('/a', says({ ...now, friend: now })))
      .releases({ all: { '<3': [renameField('type', 'object')] } });
    await (
      await mount(api)
    )
      .get('/api/v1/a')
      .expect({ type: 'customer', name: 'Ada', friend: then });
  });

  it('is refused if a newer change takes the tag out', () => {
    const changes = changesTo(
      'Customer',
      { '<2': [renameField('name', 'fullName'), addedField('object')] },
      { tag },
    );
    expectConfigError(() => routerWith(changes), 'change_unworkable', 'tag');
  });
});
