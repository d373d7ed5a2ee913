import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { expect } from 'chai';
import { Expose, Type } from 'class-transformer';
import { IsArray, IsOptional, IsString, ValidateNested } from 'class-validator';
import {
  changesTo,
  createApiRouter,
  moveField,
  removedField,
  renameField,
  renameValue,
  VersionMiddleware,
} from 'express-lapiv';
import { Describe } from 'express-lapiv/openapi';
import * as rc from 'routing-controllers';
import * as v from 'valibot';
import { z } from 'zod';
import { serveControllers } from '../routing-controllers/support';
import { echo, mount, says } from '../support/http';
import { replyOf, validDocument } from '../support/openapi';
import { oldReply, renamed, returning, routerWith } from './in-version';

const [now, then] = [{ fullName: 'Ada' }, { name: 'Ada' }];
const Customer = z.object({ fullName: z.string() });

/** `around` puts a customer at its places in a value of `schema`. */
async function expectFound(listed, schema, around) {
  const api = routerWith(renamed(listed));
  expect(await api.migrate(around(now), { schema, to: 1 })).to.eql(around(then));
  expect(await api.migrate(around(then), { schema, from: 1 })).to.eql(around(now));
}

describe('changesTo() finds a schema', () => {
  const Lookalike = z.object({ fullName: z.string() });
  const Gone = z.object({ deleted: z.boolean() });
  const Tree = z.object({
    owner: Customer,
    get children() {
      return z.array(Tree);
    },
  });
  const places = {
    alone: [Customer, (c) => c],
    'in a list': [[Customer], (c) => [c, c]],
    'beside one that looks alike': [
      z.object({ a: Customer, b: Lookalike }),
      (c) => ({ a: c, b: now }),
    ],
    'in a map': [
      z.record(z.string(), Customer),
      (c) => JSON.parse(`{"__proto__":${JSON.stringify(c)}}`),
    ],
    'in a catch-all': [z.object({ a: Lookalike }).catchall(Customer), (c) => ({ a: now, b: c })],
    'in a union': [
      z.array(z.union([z.string(), Gone, Customer.nullable()])),
      (c) => ['id', { deleted: true }, c, null],
    ],
    'in a map that is a member of a union': [
      z.array(z.union([Gone, Customer, z.record(z.string(), Customer)])),
      (c) => [{ deleted: true }, c, { buyer: c }],
    ],
    'in an intersection': [
      z.intersection(Customer, z.object({ id: z.int() })),
      (c) => ({ ...c, id: 1 }),
    ],
    'in a recursive schema': [Tree, (c) => ({ owner: c, children: [{ owner: c, children: [] }] })],
    'behind wrappers': [
      z.object({
        a: Customer.describe('a').optional(),
        b: Customer.meta({ id: 'Named' }).readonly(),
        c: Customer.refine(() => true),
        d: z.lazy(() => Customer),
      }),
      (c) => ({ a: c, b: c, c, d: c }),
    ],
  };
  for (const [place, [schema, around]] of Object.entries(places)) {
    it(place, async () => {
      expect(await oldReply(renamed(Customer), schema, around(now))).to.eql(around(then));
    });
  }

  it('that is listed in a wrapper, or by the id of a copy', async () => {
    const Order = z.object({ a: Customer.meta({ id: 'Buyer' }), b: Customer });
    for (const listed of [Customer.nullable().optional(), Customer.describe('x'), 'Buyer'])
      expect(await oldReply(renamed(listed), Order, { a: now, b: now })).to.eql({
        a: then,
        b: then,
      });
  });

  it('of Valibot, with or without its converter', async () => {
    const Person = v.object({ fullName: v.string() });
    const Order = v.object({
      a: v.nullish(v.pipe(Person, v.description('The buyer'))),
      b: v.object({ fullName: v.string() }),
    });
    for (const wrap of [toStandardJsonSchema, (schema) => schema])
      expect(await oldReply(renamed(wrap(Person)), wrap(Order), { a: now, b: now })).to.eql({
        a: then,
        b: now,
      });
  });

  it('of Valibot that is recursive, from each route that reaches it', async () => {
    const Person = v.object({ fullName: v.string(), team: v.optional(v.lazy(() => Team)) });
    const Team = v.object({ id: v.number(), members: v.array(v.lazy(() => Person)) });
    const team = (person) => ({
      id: 1,
      members: [{ ...person, team: { id: 2, members: [person] } }],
    });
    const api = routerWith(renamed(Person));
    expect(await api.migrate(team(now), { schema: Team, to: 1 })).to.eql(team(then));
    expect(await api.migrate([team(now)], { schema: v.array(Team), to: 1 })).to.eql([team(then)]);
  });

  it('under a pattern, and in the parts of an allOf', async () => {
    const $defs = {
      Person: { type: 'object', properties: { fullName: { type: 'string' } } },
      Member: { allOf: [{ $ref: '#/$defs/Person' }] },
    };
    const schema = {
      properties: { p: { $ref: '#/$defs/Person' } },
      patternProperties: { '^\\p{Lu}': { $ref: '#/$defs/Member' } },
      $defs,
    };
    const oldBy = (listed) =>
      routerWith(renamed(listed)).migrate({ p: now, Ü: now, x: now }, { schema, to: 1 });
    expect(await oldBy('Person')).to.eql({ p: then, Ü: then, x: now });
    expect(await oldBy('Member')).to.eql({ p: now, Ü: then, x: now });
  });

  it('of JSON Schema, by identity, by its key, and by title only if no key has that name', async () => {
    const person = (more = {}) => ({
      type: 'object',
      properties: { fullName: { type: 'string' } },
      ...more,
    });
    const $defs = { A: person(), B: person({ title: 'A' }) };
    const inline = person({ title: 'C' });
    const returns = {
      type: 'object',
      properties: { a: { $ref: '#/$defs/A' }, b: { $ref: '#/$defs/B' }, c: inline },
      $defs,
    };
    const all = { a: now, b: now, c: now };
    for (const [listed, field] of [
      ['A', 'a'],
      [$defs.B, 'b'],
      ['C', 'c'],
      [inline, 'c'],
    ] as const)
      expect(await oldReply(renamed(listed), returns, all)).to.eql({ ...all, [field]: then });
  });

  it('by a name that a later call of lapiv() brings', async () => {
    const titled = { title: 'Buyer', properties: { fullName: {} } };
    const api = routerWith(renamed('Buyer'))
      .lapiv((route) => route.get('/titled', says(now)).describe({ returns: titled }))
      .lapiv((route) => route.get('/plain', says(now)).describe({ returns: Customer }))
      .lapiv((route) =>
        route.get('/named', says(now)).describe({ returns: Customer.meta({ id: 'Buyer' }) }),
      );
    const http = await mount(api);
    await http.get('/api/v1/titled').expect(now);
    await http.get('/api/v1/plain').expect(then);
    await http.get('/api/v1/named').expect(then);
  });

  it('that is a class or its subclass, in routing-controllers too', async () => {
    class Person {
      @IsString() fullName: string;
    }
    class Member extends Person {
      @IsOptional() @ValidateNested() @Type(() => Person) friend: Person;
    }
    // prettier-ignore
    @rc.JsonController('/users')
    class Users {
      @rc.Post() @Describe({ returns: Member })
      store(@rc.Body() member: Member) { return { ...member, seen: member.friend.fullName }; }
    }
    const router = { versions: [1, 2], changes: [renamed(Person)] };
    const http = await serveControllers([Users], { router });
    await http
      .post('/api/v1/users')
      .send({ ...then, friend: then })
      .expect({ ...then, friend: then, seen: 'Ada' });
    const { components } = await validDocument(http.api, 1);
    expect(components.schemas.Member.properties).to.have.keys('name', 'friend');
  });

  it('wherever a @Type puts a class', async () => {
    class Person {
      @IsString() fullName: string;
    }
    class Firm {
      @IsString() fullName: string;
    }
    const subTypes = [
      { name: 'person', value: Person },
      { name: 'firm', value: Firm },
    ];
    class Order {
      @IsArray() @Type(() => Person) unchecked: Person[];
      @ValidateNested({ each: true }) @Type(() => Person) byRole: Map<string, Person>;
      @ValidateNested({ each: true })
      @Type(() => Object, { discriminator: { property: 'kind', subTypes } })
      parties: object[];
    }
    const around = (person) => ({
      unchecked: [person],
      byRole: { buyer: person },
      parties: [
        { kind: 'firm', ...now },
        { kind: 'person', ...person },
      ],
    });
    expect(await oldReply(renamed(Person), Order, around(now))).to.eql(around(then));
  });

  describe('that is a class', () => {
    class Person {
      @IsString() fullName: string;
    }
    const typed = Type(() => Person);
    const holder = (designType, ...decorators) => {
      class Holder {}
      Reflect.defineMetadata('design:type', designType, Holder.prototype, 'held');
      for (const decorate of decorators) decorate(Holder.prototype, 'held');
      return Holder;
    };
    const [one, many] = [(held) => ({ held }), (held) => ({ held: [held] })];
    const Inner = holder(Person, typed);
    const holders = {
      'with only @Type': [Inner, one],
      'with only @Type, in a list': [holder(Array, typed), many],
      'with only @Expose': [holder(Person, Expose()), one],
      'in a parent class': [class extends Inner {}, one],
      'behind a class without a validator': [
        holder(
          Object,
          Type(() => Inner),
        ),
        (c) => one(one(c)),
      ],
      'in a list that is declared as `Person[] | null`': [
        holder(Object, IsOptional(), typed),
        many,
      ],
      'in a list of lists': [holder(Array, IsArray(), typed), (c) => many([c])],
      'alone, in spite of `each`': [holder(Person, ValidateNested({ each: true }), typed), one],
      'whose @Type reads the value': [
        holder(
          Person,
          Type(({ object }) => object.type),
        ),
        one,
      ],
    };
    for (const [how, [schema, around]] of Object.entries(holders))
      it(how, () => expectFound(Person, schema, around));
  });

  it('of Valibot behind required() and nonNullable(), or by its title', async () => {
    const Person = v.pipe(v.object({ fullName: v.string() }), v.title('Person'));
    const Order = v.required(
      v.object({ a: v.optional(Person), b: v.nonNullable(v.nullable(Person)) }),
    );
    for (const listed of [Person, 'Person'])
      await expectFound(listed, v.array(v.lazy(() => Order)), (c) => [{ a: c, b: c }]);
    expect(v.is(Order, { b: now })).to.equal(false);
  });

  it('of Valibot behind fallback(), message() and config(), whichever is listed', async () => {
    const wrappers = [
      (schema) => v.fallback(schema, now),
      (schema) => v.message(schema, 'Wrong'),
      (schema) => v.pipe(v.config(schema, {}), v.description('A person')),
    ];
    const person = () => v.object({ fullName: v.string() });
    for (const wrap of wrappers) {
      for (const make of [person, () => v.intersect([person(), v.object({})])]) {
        const [One, Other] = [make(), make()];
        await expectFound(One, v.array(wrap(One)), (c) => [c]);
        await expectFound(wrap(Other), v.array(Other), (c) => [c]);
      }
    }
  });

  describe('inside a JSON Schema', () => {
    const person = (more = {}) => ({ properties: { fullName: { type: 'string' } }, ...more });
    const [Person, ById, ByAnchor] = [person(), person({ $id: 'P' }), person({ $anchor: 'p' })];
    const list = (items, $defs = {}) => ({ type: 'array', items, $defs });
    const when = (kind, of) => ({
      if: { properties: { kind: { const: kind } } },
      then: { properties: { of } },
    });
    const events = (c) => [
      { kind: 'a', of: c },
      { kind: 'b', of: { ...now, ...then } },
    ];
    const places = {
      'as a Zod schema': [Customer, list(Customer), (c) => [c]],
      'by its $id': [ById, list({ $ref: 'P' }, { ById }), (c) => [c]],
      'by its $anchor': [ByAnchor, list({ $ref: '#p' }, { ByAnchor }), (c) => [c]],
      'under dependencies': [
        Person,
        { dependencies: { of: { properties: { of: Person } } } },
        (of) => ({ of }),
      ],
      'under then': [Person, list({ allOf: [when('a', Person), when('b', person())] }), events],
      'under else': [Person, list({ ...when('b', person()), else: when('a', Person) }), events],
    };
    for (const [how, [listed, schema, around]] of Object.entries(places))
      it(how, () => expectFound(listed, schema, around));
  });

  it('in the replies that are described, by their status', async () => {
    const json = (schema, type = 'application/json') => ({
      description: '',
      content: { [type]: { schema } },
    });
    const api = routerWith(renamed(Customer)).lapiv((route) =>
      route
        .get('/:status', (req, res) => res.status(Number(req.params.status)).json(now))
        .describe({
          returns: Customer,
          responses: { 200: json(Lookalike), 409: json(Customer), 410: json(Customer, '*/*') },
        }),
    );
    const http = await mount(api);
    for (const [status, body] of [
      [200, now],
      [201, then],
      [404, now],
      [409, then],
      [410, then],
    ] as const)
      await http.get(`/api/v1/${status}`).expect(status, body);
  });

  it('but not in the query', async () => {
    const api = routerWith(renamed(Customer)).lapiv((route) =>
      route.get('/a', (req, res) => res.json(req.query)).validate({ query: Customer }),
    );
    await (await mount(api)).get('/api/v1/a').query(now).expect(now);
    expect((await validDocument(api, 1)).paths['/v1/a'].get.parameters[0].name).to.equal(
      'fullName',
    );
    expect(api.routes()[0].versions[1].changes).to.eql([]);
  });

  it('at any depth', async () => {
    const schema = { properties: { fullName: {}, x: { $ref: '#' } } };
    const nested = (value) => `${'{"x":'.repeat(1000)}${JSON.stringify(value)}${'}'.repeat(1000)}`;
    const old = await routerWith(renamed(schema)).migrate(JSON.parse(nested(now)), {
      schema,
      to: 1,
    });
    expect(JSON.stringify(old)).to.equal(nested(then));
  });
});

describe("a changed schema's examples", () => {
  const Shown = z.object({ fullName: z.string() }).meta({ id: 'Shown', examples: [now] });
  const examplesAfter = async (change, version) => {
    const api = returning(routerWith(changesTo(Shown, { '<2': [change] })), Shown);
    return (await validDocument(api, version)).components.schemas.Shown.examples;
  };

  it("have each version's shape", async () => {
    expect(await examplesAfter(renameField('name', 'fullName'), 1)).to.eql([then]);
    expect(await examplesAfter(renameField('name', 'fullName'), 2)).to.eql([{ fullName: 'Ada' }]);
  });

  it("are left out where only the app's code could change them", async () => {
    expect(await examplesAfter(removedField('age', expect.fail), 1)).to.equal(undefined);
  });
});

describe('a union with a changed member', () => {
  const Cat = z.object({ kind: z.literal('cat'), fullName: z.string() });
  const Dog = z.object({ kind: z.literal('dog'), fullName: z.string() });

  it('gives an error the old name only in that member', async () => {
    const body = z.object({ pets: z.array(z.discriminatedUnion('kind', [Cat, Dog])) });
    const http = await mount(
      routerWith(renamed(Cat)).lapiv((route) => route.post('/a', echo).validate({ body })),
    );
    const response = await http
      .post('/api/v1/a')
      .send({ pets: [{ kind: 'dog' }, { kind: 'cat' }] });
    expect(response.body.errors.map(({ path }) => path)).to.eql(['pets.0.fullName', 'pets.1.name']);
  });

  it('is told by a constant that has changed too', async () => {
    const changes = changesTo(Cat, {
      '<2': [renameField('name', 'fullName'), renameValue('kind', 'feline', 'cat')],
    });
    const [api, schema] = [routerWith(changes), z.array(z.discriminatedUnion('kind', [Dog, Cat]))];
    const [current, old] = [[{ kind: 'cat', ...now }], [{ kind: 'feline', ...then }]];
    expect(await api.migrate(current, { schema, to: 1 })).to.eql(old);
    expect(await api.migrate(old, { schema, from: 1 })).to.eql(current);
  });

  it('takes a value that fits no member for the one whose own fields it has', async () => {
    const Person = z.object({ fullName: z.string(), email: z.string(), age: z.int() });
    const Firm = z.object({ fullName: z.string(), vat: z.string(), city: z.string() });
    const values = [{ ...now, age: 1 }, { ...now, vat: 'x' }, now];
    const old = await routerWith(renamed(Person)).migrate(values, {
      schema: [z.union([Person, Firm])],
      to: 1,
    });
    expect(old).to.eql([{ ...then, age: 1 }, { ...now, vat: 'x' }, now]);
  });

  it('is told by the older shape in a request', async () => {
    const Firm = z.object({ vat: z.string() });
    const sent = [then, { vat: 'x', name: 'kept' }];
    const current = await routerWith(renamed(Customer)).migrate(sent, {
      schema: [z.union([Firm, Customer])],
      from: 1,
    });
    expect(current).to.eql([now, sent[1]]);
  });
});

describe('changesTo() beside releases()', () => {
  const Order = z.object({ buyer: Customer });
  const serveOrder = (changes, rules, value: object = { buyer: now }, returns: object = Order) =>
    mount(
      createApiRouter({ versions: [1, 2, 3], changes })
        .lapiv((route) => route.get('/a', says(value)).describe({ returns }))
        .releases({ all: rules }),
    );

  it('follows a newer change that has moved or copied the schema', async () => {
    const at = { response: 'client' };
    const http = await serveOrder([renamed(Customer)], {
      '<3': [renameField('x', 'id', at), renameField('client', 'buyer')],
    });
    await http.get('/api/v1/a').expect({ client: then });
    await http.get('/api/v2/a').expect({ client: now });
  });

  const copies = {
    itself: (schema) => schema,
    'a spread': (schema) => ({ ...schema }),
    'a clone': structuredClone,
  };
  for (const [what, copy] of Object.entries(copies)) {
    it(`follows an openapi hook that moves ${what}`, async () => {
      class Listed extends VersionMiddleware {
        response(reply) {
          reply.body = [reply.body.buyer];
        }
        openapi({ responses }) {
          const media = responses[200].content['application/json'];
          media.schema = { type: 'array', items: copy(media.schema.properties.buyer) };
        }
      }
      const http = await serveOrder([renamed(Customer)], { '<3': [Listed] });
      await http.get('/api/v1/a').expect([then]);
      const { items } = replyOf((await validDocument(http.api, 1)).paths['/v1/a'].get);
      expect(items).to.eql({
        type: 'object',
        properties: { name: { type: 'string' } },
        required: ['name'],
        additionalProperties: false,
      });
    });
  }

  it('is nearest to the action on a tie', async () => {
    const http = await serveOrder([renamed(Customer)], {
      '<2': [renameField('n', 'name', { response: 'buyer' })],
    });
    await http.get('/api/v1/a').expect({ buyer: { n: 'Ada' } });
  });

  it('applies an equal change of the same age once', async () => {
    const api = routerWith(renamed(Customer), renamed(Customer))
      .lapiv((route) => route.post('/a', echo).validate({ body: Customer }))
      .releases({ all: { '<2': [renameField('name', 'fullName', { response: false })] } });
    await (await mount(api)).post('/api/v1/a').send(then).expect(now);
  });

  for (const listings of [1, 2]) {
    it(`takes a long list through 25 renames that are listed ${listings} times`, async () => {
      const Item = z.object({ name25: z.number(), inner: z.object({ name25: z.number() }) });
      const chain = Array.from({ length: 25 }, (_, at) =>
        renameField(`name${at}`, `name${at + 1}`),
      );
      const changes = Array.from({ length: listings }, () => changesTo(Item, { '<2': chain }));
      const itemsWith = (name) =>
        Array.from({ length: 20 }, (_, at) => ({ [name]: at, inner: { name25: at } }));
      const old = await routerWith(...changes).migrate(itemsWith('name25'), {
        schema: z.array(Item),
        to: 1,
      });
      expect(old).to.eql(itemsWith('name0'));
    });
  }

  it('still changes a parent that a newer change has taken a field from', async () => {
    const Address = z.object({ city: z.string(), postcode: z.string() });
    const Person = z.object({ address: Address });
    const changes = [
      changesTo(Person, { '<3': [moveField('city', 'address.city')] }),
      changesTo(Address, { '<2': [renameField('zip', 'postcode')] }),
    ];
    const http = await serveOrder(
      changes,
      {},
      { address: { city: 'Oslo', postcode: '1' } },
      Person,
    );
    await http.get('/api/v1/a').expect({ city: 'Oslo', address: { zip: '1' } });
  });
});
