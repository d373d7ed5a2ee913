import { expect } from 'chai';
import { IsString } from 'class-validator';
import {
  addedField,
  Bind,
  changedStatus,
  changesTo,
  createApiRouter,
  removedField,
  renameField,
  reshape,
  VersionMiddleware,
  withoutField,
} from 'express-lapiv';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { echo, expectConfigError } from '../support/http';
import { renamed, returning, routerWith } from './in-version';

const Customer = z.object({ id: z.string(), fullName: z.string() }).meta({ id: 'Customer' });

describe('changesTo() refuses a related schema that is not listed', () => {
  class Entity {
    @IsString() id: string;
  }
  class Named extends Entity {
    @IsString() fullName: string;
  }
  class Person extends Named {}
  const Entries = v.object({ id: v.string(), fullName: v.string() });
  const json = { properties: { id: {}, fullName: {} } };

  const related = {
    'partial()': [Customer, Customer.partial()],
    'pick()': [Customer, Customer.pick({ fullName: true })],
    'extend()': [Customer, Customer.extend({ age: z.int() })],
    'strict()': [Customer, Customer.strict()],
    'a spread with a field of its own': [
      Customer,
      z.object({ ...Customer.shape, fullName: z.int() }),
    ],
    "Valibot's partial()": [Entries, v.partial(Entries)],
    "Valibot's entries": [Entries, v.strictObject(Entries.entries)],
    "Valibot's object() of the same entries": [Entries, v.object(Entries.entries)],
    'a spread of JSON Schema': [json, { ...json, description: 'A copy' }],
    'a parent class': [Person, Named],
    'a class that inherits the same field': [Person, class Firm extends Named {}],
  };
  for (const [how, [listed, other]] of Object.entries(related)) {
    it(how, () => {
      const api = routerWith(renamed(listed));
      expectConfigError(() => returning(api, [other]), 'change_schema_related', 'POST /a');
      returning(routerWith(renamed([listed, other])), other);
      const excepted = returning(routerWith(renamed(listed, { except: [other] })), other);
      expect(excepted.routes()[0].versions[1].changes).to.eql([]);
    });
  }

  it('unless it lacks the changed field, or has it from elsewhere', () => {
    class Firm extends Entity {
      @IsString() fullName: string;
    }
    for (const [listed, other] of [
      [Customer, Customer.omit({ fullName: true })],
      [Person, Entity],
      [Person, Firm],
    ])
      expect(() => returning(routerWith(renamed(listed)), other)).not.to.throw();
  });

  it("in a newer change's own schema, where an older change would miss it", async () => {
    const Order = z.object({ id: z.int() });
    const Brief = Customer.pick({ fullName: true });
    const buyer = removedField('buyer', () => ({ fullName: 'Ada' }), { schema: Brief });
    const apiWith = (rule, ...changes) =>
      createApiRouter({
        versions: [1, 2, 3],
        changes: [changesTo(Order, { [rule]: [buyer] }), ...changes],
      });
    const refused = (declare) =>
      expectConfigError(declare, 'change_schema_related', 'option schema');

    refused(() => returning(apiWith('<3', renamed(Customer)), Order));
    const plain = createApiRouter({ versions: [1, 2, 3], changes: [renamed(Customer)] });
    refused(() => returning(plain, Order).releases({ all: { '<3': [buyer] } }));
    const listed = apiWith('<3', renamed([Customer, Brief]));
    expect((await listed.migrate({ id: 1 }, { schema: Order, to: 1 })).buyer).to.eql({
      name: 'Ada',
    });
    returning(apiWith('<3', renamed(Customer, { except: [Brief] })), Order);
    returning(
      apiWith('<2', changesTo(Customer, { '<3': [renameField('name', 'fullName')] })),
      Order,
    );
  });

  it('but not the old shape of a listed schema itself', () => {
    const older = reshape({ down: () => {}, schema: Customer.extend({ age: z.int() }) });
    const changes = changesTo(Customer, { '<2': [renameField('name', 'fullName'), older] });
    expect(() => returning(routerWith(changes), Customer)).not.to.throw();
  });

  it('in the call that brings it', async () => {
    const Patch = Customer.partial();
    const withRoute = () => returning(routerWith(renamed(Customer)), Customer);
    expectConfigError(
      () => withRoute().releases({ all: { 1: [new Bind(Customer, Patch)] } }),
      'change_schema_related',
    );
    expectConfigError(
      () => withRoute().webhook('x', { payload: Patch }),
      'change_schema_related',
      'webhook x',
    );
    const api = withRoute();
    const codeOf = (schema) =>
      api.migrate({}, { schema, to: 1 }).then(
        () => 'done',
        ({ code }) => code,
      );
    expect([await codeOf(Patch), await codeOf([Customer]), await codeOf(Patch)]).to.eql([
      'change_schema_related',
      'done',
      'change_schema_related',
    ]);
  });
});

describe('changesTo() refuses', () => {
  it('a field that no listed schema has just after the change', () => {
    const typo = (listed) => changesTo(listed, { '<2': [renameField('name', 'fulName')] });
    expectConfigError(() => routerWith(typo(Customer)), 'change_field_unknown', 'id, fullName');
    const api = routerWith(typo('Customer'));
    expectConfigError(() => returning(api, Customer), 'change_field_unknown', 'fulName');

    const chain = (middle) =>
      changesTo(Customer, {
        '<2': [renameField('n', middle)],
        '<3': [renameField('name', 'fullName')],
      });
    const create = (changes) => () => createApiRouter({ versions: [1, 2, 3], changes: [changes] });
    expectConfigError(create(chain('fullName')), 'change_field_unknown', 'id, name');
    expect(create(chain('name'))).not.to.throw();
  });

  it('a wrong name, with the remedy that fits it', () => {
    for (const [change, remedy] of [
      [renameField('fullName', 'name'), 'Swap the arguments'],
      [renameField('address.postcode', 'address.zip'), 'moveField()'],
      [addedField('fulName'), 'Check the spelling'],
    ] as const) {
      const changes = changesTo(Customer, { '<2': [change] });
      expectConfigError(() => routerWith(changes), 'change_field_unknown', remedy);
    }
  });

  it('a plain object in the place of an object schema', () => {
    const api = () => routerWith(renamed(Customer));
    for (const bare of [
      { data: z.array(Customer) },
      { items: [Customer] },
      [{ data: Customer }],
      { type: 'array', items: class Person {} },
    ]) {
      expectConfigError(() => returning(api(), bare), 'schema_invalid', 'POST /a');
      expectConfigError(() => api().webhook('x', { payload: bare }), 'schema_invalid', 'webhook x');
    }
  });

  it('a schema whose fields cannot be read', () => {
    for (const schema of [class Bare {}, z.string(), z.record(z.string(), z.string())])
      expectConfigError(() => routerWith(renamed(schema)), 'change_field_unknown');
    const small = mini.object({ fullName: mini.string() });
    expectConfigError(() => routerWith(renamed(small)), 'change_field_unknown', 'Zod Mini');
  });

  it('a union whose members it cannot tell apart, unless both are listed', () => {
    const Account = z.object({ id: z.string(), fullName: z.string(), note: z.string().optional() });
    const unions = [
      z.union([Customer, Account]),
      z.union([z.array(Customer), z.array(Account)]),
      z.union([z.object({ of: Account }), z.object({ of: Customer.nullable() })]),
    ];
    for (const union of unions) {
      const Event = z.object({ data: union }).meta({ id: 'Event' });
      expectConfigError(
        () => returning(routerWith(renamed(Customer)), Event),
        'change_union_ambiguous',
        'Event.data',
      );
      returning(routerWith(renamed([Customer, Account])), Event);
    }
    returning(
      routerWith(renamed(Customer)),
      z.object({ a: Customer, b: z.union([Account, Account.partial()]) }),
    );
  });

  it('a changed schema under contains', () => {
    const list = (contains) => ({ properties: { all: { items: Customer, contains } } });
    const declare = (contains) => returning(routerWith(renamed(Customer)), list(contains));
    expectConfigError(() => declare(Customer), 'change_union_ambiguous', 'because contains');
    declare({ required: ['id'] });
  });

  it('a newer hook that leaves the shape unknown', () => {
    class Wrap extends VersionMiddleware {
      response() {}
    }
    class Read extends VersionMiddleware {
      request() {}
    }
    const release = (rules) => () =>
      returning(
        createApiRouter({ versions: [1, 2, 3], changes: [renamed(Customer)] }),
        Customer,
      ).releases({ all: rules });
    expectConfigError(release({ '<3': [Wrap] }), 'change_shape_unknown', 'Wrap');
    expect(release({ '<3': [Read], '<2': [Wrap] })).not.to.throw();
  });

  it('a change that no request could pass, only where a request has the schema', () => {
    for (const rules of [{ '>=2': [withoutField('id')] }, { '<2': [addedField('id')] }]) {
      const api = returning(routerWith(changesTo(Customer, rules)), Customer);
      const declare = (route) => route.put('/b', echo).validate({ body: [Customer] });
      expectConfigError(() => api.lapiv(declare), 'change_unworkable', 'PUT /b');
    }
    routerWith(changesTo(Customer, { '>=2': [withoutField('id', { request: false })] })).lapiv(
      (route) => route.put('/b', echo).validate({ body: Customer }),
    );
  });

  it('wrong arguments', () => {
    const rule = (entry) => () => changesTo(Customer, { '<2': [entry] });
    const table = [
      [() => renamed(undefined), 'schema_invalid'],
      [() => renamed([]), 'schema_invalid'],
      [() => renamed(Customer, { except: [undefined] }), 'schema_invalid'],
      [() => renamed(Customer, { tag: {} }), 'option_invalid'],
      [() => renamed(Customer, { tags: { a: 1 } }), 'option_unknown'],
      [() => changesTo(Customer, { soon: [] }), 'rule_invalid'],
      [rule(echo), 'release_entry_invalid'],
      [rule(changedStatus(204, 202)), 'release_entry_invalid'],
      [rule(renameField('a', 'b', { in: 'query' })), 'release_entry_invalid'],
      [rule(renameField('a', 'b', { response: 'data' })), 'release_entry_invalid'],
      [() => routerWith(renameField('a', 'b')), 'option_invalid'],
      [() => createApiRouter({ changes: [renamed(Customer)] }), 'versions_required'],
    ];
    for (const [work, code] of table) expectConfigError(work, code);
  });
});
