import { expect } from 'chai';
import { changesTo, convertField, createApiRouter, renameField, reshape } from 'express-lapiv';
import { z } from 'zod';
import { expectConfigError, mount } from '../support/http';
import { bodyOf, validDocument } from '../support/openapi';
import { renamed, routerWith } from './in-version';

const Customer = z.object({ fullName: z.string() }).meta({ id: 'Customer' });
const failureOf = (promise) =>
  promise.then(
    () => expect.fail('It has not rejected.'),
    (error) => error,
  );

describe('migrate()', () => {
  const changes = [
    changesTo(Customer, {
      '<2': [renameField('n', 'name')],
      '<4': [renameField('name', 'fullName')],
    }),
  ];
  const versions = { 1: { sunset: '2001-01-01' }, 2: {}, 4: {} };
  const api = createApiRouter({ versions, changes });
  const schema = Customer;

  it('goes from and to any version, resolved as for a request', async () => {
    const table = [
      [{ to: 1 }, 'fullName', 'n'],
      [{ to: 'v3' }, 'fullName', 'name'],
      [{ to: 'latest' }, 'fullName', 'fullName'],
      [{ from: 1 }, 'n', 'fullName'],
      [{ from: 1, to: 2 }, 'n', 'name'],
      [{ from: 2, to: 1 }, 'name', 'n'],
    ] as const;
    for (const [way, given, expected] of table)
      expect(await api.migrate({ [given]: 'Ada' }, { schema, ...way })).to.eql({
        [expected]: 'Ada',
      });
  });

  it("gives a JSON copy, and takes a request's version", async () => {
    const value = Object.freeze({ fullName: 'Ada', since: new Date(0), [Symbol()]: {} });
    const own = createApiRouter({ versions, changes }).lapiv((route) =>
      route.get('/a', async (req, res) =>
        res.json(await own.migrate(value, { schema, to: req.apiVersion })),
      ),
    );
    await (
      await mount(own)
    )
      .get('/api/v2/a')
      .expect({ name: 'Ada', since: '1970-01-01T00:00:00.000Z' });
    expect(await createApiRouter().migrate(value, { schema, to: 1 })).to.eql(
      JSON.parse(JSON.stringify(value)),
    );
  });

  it('rejects what it cannot do', async () => {
    const strict = createApiRouter({ versions, changes, unknownVersion: 'refuse' });
    const table = [
      [api, { to: 1 }, 'schema_invalid'],
      [api, { schema, to: '0.5' }, 'version_unknown'],
      [strict, { schema, from: 3 }, 'version_unknown'],
      [api, { schema, to: null }, 'version_invalid'],
      [api, { schema, version: 1 }, 'option_unknown'],
    ] as const;
    for (const [router, options, code] of table)
      expect(await failureOf(router.migrate({}, options))).to.include({ code });
  });

  it('rejects a value that a conversion throws on, at its old name', async () => {
    const up = (names) => names.join(' ');
    const parts = convertField('fullName', {
      up,
      down: (name) => name.split(' '),
      schema: z.array(z.string()),
    });
    const router = routerWith(
      changesTo(Customer, { '<2': [renameField('name', 'fullName'), parts] }),
    );
    const error = await failureOf(router.migrate([{ name: 1 }], { schema: [Customer], from: 1 }));
    expect(error.toJSON().errors.map(({ path }) => path)).to.eql(['0.name']);
  });

  it("waits for reshape, and leaves the app's own objects alone", async () => {
    const boss = { fullName: 'Grace' };
    const Old = z.object({ boss: Customer });
    const Team = z.object({ id: z.int() });
    const down = async (team, { version, req }) =>
      Object.assign(team, { id: `${version} ${req}`, boss });
    const router = routerWith(
      renamed(Customer),
      changesTo(Team, { '<2': [reshape({ down, schema: Old })] }),
    );
    expect(await router.migrate({ id: 1 }, { schema: Team, to: 1 })).to.eql({
      id: '1 undefined',
      boss: { name: 'Grace' },
    });
    expect(boss).to.eql({ fullName: 'Grace' });
  });

  it('takes a new schema in each call', async () => {
    for (let count = 0; count < 2100; count++) {
      const old = await api.migrate(
        { data: { fullName: 'Ada' } },
        { schema: { properties: { data: {} } }, to: 2 },
      );
      expect(old.data).to.have.keys('fullName');
    }
    expect(await api.migrate({ fullName: 'Ada' }, { schema, to: 2 })).to.eql({ name: 'Ada' });
  });
});

describe('webhook()', () => {
  const payload = z.object({ data: Customer });

  it("stands in each version's document, in that version's shape", async () => {
    const api = routerWith(renamed(Customer)).webhook('customer.updated', {
      payload,
      summary: 'Changed',
    });
    for (const [version, field] of [
      [1, 'name'],
      [2, 'fullName'],
    ]) {
      const { webhooks, components } = await validDocument(api, version);
      const { post } = webhooks['customer.updated'];
      expect([post.summary, bodyOf(post).properties.data]).to.eql([
        'Changed',
        { $ref: '#/components/schemas/Customer' },
      ]);
      expect(components.schemas.Customer.properties).to.have.keys(field);
    }
  });

  it('needs a name of its own and a payload, but no changes', async () => {
    const api = createApiRouter().webhook('a', { payload });
    expect((await validDocument(api, 1)).webhooks).to.have.keys('a');
    expectConfigError(() => api.webhook('a', { payload }), 'name_duplicate');
    expectConfigError(() => api.webhook('', { payload }), 'option_invalid');
    expectConfigError(() => api.webhook('b', { payload: undefined }), 'option_invalid', 'payload');
    expectConfigError(() => api.webhook('b', { payload, sumary: '' }), 'option_unknown');
  });
});
