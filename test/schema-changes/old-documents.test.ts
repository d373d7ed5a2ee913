import { expect } from 'chai';
import { Type } from 'class-transformer';
import { Allow, IsString } from 'class-validator';
import {
  addedField,
  addedValue,
  changedDefault,
  changesTo,
  convertField,
  createApiRouter,
  renameField,
  renameValue,
} from 'express-lapiv';
import { checkReplies } from 'express-lapiv/openapi';
import * as v from 'valibot';
import { z } from 'zod';
import { echo, mount, says } from '../support/http';
import { bodyOf, fitting, replyOf, validDocument } from '../support/openapi';
import { oldReply, renamed, returning, routerWith } from './in-version';

const [now, then] = [{ fullName: 'Ada' }, { name: 'Ada' }];
const Customer = z.object({ fullName: z.string() }).meta({ id: 'Customer' });
const before2 = (schemas, ...changes) => changesTo(schemas, { '<2': changes });

async function replySchema(api, version = 1) {
  const document = await validDocument(api, version);
  const schema = replyOf(document.paths[`/v${version}/a`].post);
  return { schema, fits: fitting(document, schema) };
}

describe("a union in an old version's document", () => {
  const member = (kind, more = {}) => z.object({ kind: z.literal(kind), ...more });
  const shown = addedValue('kind', 'b', { shownAs: 'a' });
  const Kinds = z.discriminatedUnion('kind', [member('a'), member('b')]);

  it('allows a value that now fits two members', async () => {
    expect(await oldReply(before2(Kinds, shown), Kinds, { kind: 'b' })).to.eql({ kind: 'a' });
    const Open = v.variant('kind', [
      v.object({ kind: v.literal('a') }),
      v.object({ kind: v.literal('b'), id: v.string() }),
    ]);
    await oldReply(before2(Open, shown), Open, { kind: 'b', id: '1' });
    await oldReply(before2(Kinds, addedField('kind', { request: false })), Kinds, { kind: 'b' });
  });

  it('does so after a change in releases(), and passes checkReplies', async () => {
    const api = createApiRouter({ versions: [1, 2] })
      .lapiv((route) => route.get('/a', says({ kind: 'b' })).describe({ returns: Kinds }))
      .releases({ all: { '<2': [shown] } });
    const http = await mount(api, (app) => app.use(checkReplies(api)));
    await http.get('/api/v1/a').expect(200, { kind: 'a' });
  });

  it('stays a oneOf while its members differ, without a discriminator that is untrue', async () => {
    const pet = (kind) => ({ properties: { kind: { const: kind }, fullName: {} } });
    const pets = { oneOf: [pet('a'), pet('b')], discriminator: { propertyName: 'kind' } };
    const keysAfter = async (change) => {
      const document = await validDocument(returning(routerWith(before2(pets, change)), pets), 1);
      return Object.keys(replyOf(document.paths['/v1/a'].post));
    };
    expect(await keysAfter(renameField('name', 'fullName'))).to.eql(['oneOf', 'discriminator']);
    expect(await keysAfter(renameField('type', 'kind'))).to.eql(['oneOf']);
  });
});

describe('a schema that a PATCH shares', () => {
  it('has the old default only where it is filled in', async () => {
    const Plan = z.object({ tier: z.string().optional() }).meta({ id: 'Plan' });
    const body = z.object({ plan: Plan });
    const api = routerWith(before2(Plan, changedDefault('tier', 'free'))).lapiv((route) => {
      route.post('/a', echo).validate({ body });
      route.patch('/a', echo).validate({ body });
    });
    const { paths, components } = await validDocument(api, 1);
    const defaults = ['post', 'patch'].map((method) => {
      const name = bodyOf(paths['/v1/a'][method]).properties.plan.$ref.split('/').at(-1);
      return components.schemas[name].properties.tier.default;
    });
    expect(defaults).to.eql(['free', undefined]);
    expect((await validDocument(api, 2)).components.schemas).not.to.have.property('Plan_2');
  });
});

describe("the examples and defaults of a changed schema's parents", () => {
  const Order = z
    .object({ buyer: Customer.default(now), others: z.array(Customer).meta({ examples: [[now]] }) })
    .meta({ examples: [{ buyer: now, others: [now], note: now }] });

  it("have each version's shape, also if the parent has changed too", async () => {
    const changes = [renamed(Customer), before2(Order, renameField('client', 'buyer'))];
    const api = returning(routerWith(...changes), Order);
    const { schema } = await replySchema(api);
    expect(schema.examples).to.eql([{ client: then, others: [then], note: now }]);
    expect(schema.properties.client.default).to.eql(then);
    expect(schema.properties.others.examples).to.eql([[then]]);
    expect((await replySchema(api, 2)).schema.properties.buyer.default).to.eql({ fullName: 'Ada' });
  });

  it('have it on a list that is the whole reply', async () => {
    const list = z.array(Customer).meta({ examples: [[now]] });
    const { schema } = await replySchema(returning(routerWith(renamed(Customer)), list));
    expect(schema.examples).to.eql([[then]]);
  });

  it("are left out where only the app's code could change them", async () => {
    const change = convertField('fullName', { up: expect.fail, down: expect.fail });
    const { schema } = await replySchema(returning(routerWith(before2(Customer, change)), Order));
    expect(JSON.stringify(schema)).not.to.include('Ada');
  });
});

describe("a changed schema's own conditions", () => {
  const Payment = {
    type: 'object',
    properties: { kind: { enum: ['card', 'cash'] }, last4: {}, payer: {} },
    if: { type: 'object', properties: { kind: { const: 'card' } }, required: ['kind'] },
    then: { type: 'object', properties: { last4: {}, payer: Customer }, required: ['last4'] },
  };
  const respelled = [
    renameField('type', 'kind'),
    renameValue('kind', 'cc', 'card'),
    renameField('digits', 'last4'),
  ];

  it('follow a new name or spelling', async () => {
    const inReleases = createApiRouter({ versions: [1, 2] });
    returning(inReleases, Payment).releases({ all: { '<2': respelled } });
    for (const api of [
      inReleases,
      returning(routerWith(before2(Payment, ...respelled)), Payment),
    ]) {
      const { fits } = await replySchema(api);
      const values = [{ type: 'cc', digits: '1' }, { type: 'cash' }, { type: 'cc' }];
      expect(values.map((value) => fits(value))).to.eql([true, true, false]);
    }
  });

  it('still lead to the objects of an old request', async () => {
    const api = routerWith(renamed(Customer), before2(Payment, ...respelled));
    const sent = { type: 'cc', digits: '1', payer: then };
    const current = { kind: 'card', last4: '1', payer: now };
    expect(await api.migrate(sent, { schema: Payment, from: 1 })).to.eql(current);
    expect(await api.migrate(current, { schema: Payment, to: 1 })).to.eql(sent);
  });

  it('do not ask for a field that the version lacks', async () => {
    await oldReply(before2(Payment, addedField('last4')), Payment, { kind: 'card', last4: '1' });
    await oldReply(before2(Payment, addedField('kind')), Payment, { kind: 'cash' });
  });
});

describe('an intersection of closed objects', () => {
  const Stored = z.object({ id: z.int() });
  const Either = z.union([Customer, z.object({ firm: z.string() })]);
  const joined = {
    'with a name': Customer.and(Stored),
    'with a description': Stored.describe('Stored').and(Customer),
    'in a union': Either.and(Stored),
    'of three': Customer.and(Stored).and(z.object({ note: z.string().optional() })),
  };
  for (const [how, schema] of Object.entries(joined)) {
    it(`fits its values, ${how}`, async () => {
      expect(await oldReply(renamed(Customer), schema, { ...now, id: 1 })).to.eql({
        ...then,
        id: 1,
      });
      const { fits } = await replySchema(returning(createApiRouter({ versions: [1] }), schema));
      expect([fits({ ...now, id: 1 }), fits(now)]).to.eql([true, false]);
    });
  }
});

describe('a property of a class that has only @Type', () => {
  class Person {
    @IsString() fullName: string;
  }
  class Note {
    @Type(() => Person) author: Person;
  }
  class Order {
    @Type(() => Person) buyer: Person;
    @Allow() @Type(() => Note) note: Note;
  }

  for (const [validation, kept] of [
    [{}, ['note']],
    [{ whitelist: false }, ['note', 'buyer']],
  ]) {
    it(`is in a request's document if validation keeps it, with ${JSON.stringify(validation)}`, async () => {
      const api = createApiRouter({ versions: [1, 2], changes: [renamed(Person)], validation });
      api.lapiv((route) =>
        route.post('/a', (req, res) => res.json(req.body)).validate({ body: Order }),
      );
      const http = await mount(api);
      const { body } = await http.post('/api/v1/a').send({ buyer: then, note: { author: then } });
      expect(body).to.have.all.keys(kept);
      expect(body.note).to.eql({ author: now });
      const { schemas } = (await validDocument(api, 1)).components;
      expect(schemas.Order.properties).to.have.all.keys(kept);
    });
  }
});
