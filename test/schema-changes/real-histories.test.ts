import { expect } from 'chai';
import DataLoader from 'dataloader';
import express from 'express';
import {
  action,
  addedValue,
  changedDefault,
  changedStatus,
  changesTo,
  convertField,
  createApiRouter,
  moveField,
  removedField,
  renameField,
  renameHeader,
  renameValue,
  reshape,
  withoutField,
} from 'express-lapiv';
import { checkReplies } from 'express-lapiv/openapi';
import { z } from 'zod';
import { diff } from '../../src/cli/commands/diff';
import { modelOf } from '../../src/table/registry';
import { expectProblem, mount } from '../support/http';
import { validDocument } from '../support/openapi';

// Changes of the kinds that Stripe, GitHub, Keygen and Docker have made. In each test, version 1 of
// the changed API must have the document, and the errors, of an API that was never changed.

const versions = ['1', '2'];

async function serveChecked(api) {
  return mount(api, (app) => app.use(express.json(), checkReplies(api)));
}

/** The operations of a version, with each schema in the place of its reference. */
async function operationsOf(api, version) {
  const { paths, components } = await validDocument(api, version);
  return JSON.parse(JSON.stringify(paths), function plain(key, value) {
    if (value?.$ref)
      return JSON.parse(JSON.stringify(components.schemas[value.$ref.split('/').at(-1)]), plain);
    if (key === 'parameters') return value.toSorted((a, b) => a.name.localeCompare(b.name));
    if (key === 'required' && Array.isArray(value))
      return value.length > 0 ? value.toSorted() : undefined;
    return value;
  });
}

async function expectSameAsOriginal(changed, original, path = undefined, invalidBodies = []) {
  expect(await operationsOf(changed, '1')).to.eql(await operationsOf(original, '1'));
  const [ours, theirs] = [await serveChecked(changed), await serveChecked(original)];
  for (const body of invalidBodies) {
    const errorsFrom = async (http) =>
      expectProblem(await http.post(`/api/v1${path}`).send(body), 422, 'validation_failed').errors;
    expect(await errorsFrom(ours)).to.have.deep.members(await errorsFrom(theirs));
  }
}

/** The rows of `lapiv diff 1 2`, as pairs of a place and a message. */
function guideOf(api) {
  const { output } = diff.run(modelOf(api), versions, {}) as { output: string };
  const rows = output
    .replaceAll('\\', '')
    .matchAll(/^\| (?!Schema or route|---)(.*?) \| (.*) \|$/gm);
  return [...rows].map(([, place, message]) => [place, message]);
}

describe('a real history, with ready-made changes alone', () => {
  it('renames a field of a customer in pages, invoices and events, but not that of an account', async () => {
    const shop = (balance, changesOf = (_schemas) => []) => {
      const CustomerInput = z.object({ [balance]: z.int() }).meta({ id: 'CustomerInput' });
      const Customer = CustomerInput.extend({ object: z.literal('customer') }).meta({
        id: 'Customer',
      });
      const Account = z.object({ object: z.literal('account'), balance: z.int() });
      const Invoice = z.object({ customer: z.union([z.string(), Customer]) });
      const Event = z.object({ data: z.discriminatedUnion('object', [Customer, Account]) });
      const customer = { object: 'customer' as const, [balance]: 5 } as never;
      const account = { object: 'account' as const, balance: 9 };
      return createApiRouter({ versions, changes: changesOf([Customer, CustomerInput]) }).lapiv(
        (route) => {
          route.post(
            '/customers',
            action(
              { body: CustomerInput, returns: Customer },
              (req) => ({ object: 'customer', ...req.body }) as never,
            ),
          );
          route.get(
            '/customers',
            action({ returns: z.object({ data: z.array(Customer) }) }, () => ({
              data: [customer],
            })),
          );
          route.get(
            '/invoices',
            action({ returns: z.array(Invoice) }, () => [{ customer: 'cus_1' }, { customer }]),
          );
          route.get(
            '/events',
            action({ returns: z.array(Event) }, () => [{ data: customer }, { data: account }]),
          );
        },
      );
    };
    const api = shop('balance', (schemas) => [
      changesTo(schemas, { '<2': [renameField('account_balance', 'balance')] }),
    ]);

    const http = await serveChecked(api);
    const old = { object: 'customer', account_balance: 5 };
    await http.post('/api/v1/customers').send({ account_balance: 5 }).expect(old);
    await http.get('/api/v1/customers').expect({ data: [old] });
    await http.get('/api/v1/invoices').expect([{ customer: 'cus_1' }, { customer: old }]);
    await http
      .get('/api/v1/events')
      .expect([{ data: old }, { data: { object: 'account', balance: 9 } }]);
    await http.get('/api/v2/customers').expect({ data: [{ object: 'customer', balance: 5 }] });

    await expectSameAsOriginal(api, shop('account_balance'), '/customers', [
      { account_balance: 'x' },
      { balance: 5 },
    ]);
    expect(guideOf(api)).to.eql([
      ['Customer, CustomerInput', 'the field account_balance is now called balance'],
    ]);
  });

  it('moves four fields of a schedule under one, and renames another with its values', async () => {
    const settings = {
      collection_method: z.enum(['charge', 'invoice']),
      payment_method: z.string().nullable(),
      thresholds: z.object({ amount: z.int() }).optional(),
      days_until_due: z.int().optional(),
    };
    const Old = z.object({ ...settings, renewal_behavior: z.enum(['none', 'renew']) });
    const Schedule = z
      .object({ default_settings: z.object(settings), end_behavior: z.enum(['cancel', 'release']) })
      .meta({ id: 'Schedule' });
    let received;
    const billing = (schema, changes = []) =>
      createApiRouter({ versions, changes }).lapiv((route) => {
        route.post(
          '/schedules',
          action({ body: schema, returns: schema }, (req) => (received = req.body)),
        );
      });
    const api = billing(Schedule, [
      changesTo(Schedule, {
        '<2': [
          ...Object.keys(settings).map((name) => moveField(name, `default_settings.${name}`)),
          renameField('renewal_behavior', 'end_behavior'),
          renameValue('end_behavior', 'none', 'cancel'),
          renameValue('end_behavior', 'renew', 'release'),
        ],
      }),
    ]);

    const moved = { collection_method: 'charge', payment_method: null, thresholds: { amount: 1 } };
    const old = { ...moved, renewal_behavior: 'renew' };
    await (await serveChecked(api)).post('/api/v1/schedules').send(old).expect(old);
    expect(received).to.eql({ default_settings: moved, end_behavior: 'release' });

    await expectSameAsOriginal(api, billing(Old), '/schedules', [
      {},
      { ...old, thresholds: { amount: 'x' }, renewal_behavior: 'x' },
    ]);
    expect(guideOf(api)).to.have.deep.members(
      [
        ...Object.keys(settings).map(
          (name) => `the field ${name} has moved to default_settings.${name}`,
        ),
        'the field renewal_behavior is now called end_behavior',
        'the value "none" of end_behavior is now "cancel"',
        'the value "renew" of end_behavior is now "release"',
      ].map((message) => ['Schedule', message]),
    );
  });

  it('turns an assignee, who may be null, into a list', async () => {
    const assignee = z.string().nullable();
    const Issue = z.object({ assignees: z.array(z.string()) }).meta({ id: 'Issue' });
    const received = [];
    const tracker = (schema, changes = []) =>
      createApiRouter({ versions, changes }).lapiv((route) => {
        route.post(
          '/issues',
          action({ body: schema, returns: schema }, (req) => received.push(req.body) && req.body),
        );
      });
    const toList = convertField('assignees', {
      up: (login) => (login === null ? [] : [login]),
      down: (logins: string[]) => logins[0] ?? null,
      schema: assignee,
      convertNull: true,
      description: 'An issue may have several.',
    });
    const api = tracker(Issue, [
      changesTo(Issue, { '<2': [renameField('assignee', 'assignees'), toList] }),
    ]);

    const http = await serveChecked(api);
    for (const old of [{ assignee: 'ada' }, { assignee: null }])
      await http.post('/api/v1/issues').send(old).expect(old);
    expect(received).to.eql([{ assignees: ['ada'] }, { assignees: [] }]);

    await expectSameAsOriginal(api, tracker(z.object({ assignee })), '/issues', [
      { assignee: 5 },
      { assignee: ['ada'] },
    ]);
    expect(guideOf(api)).to.eql([
      ['Issue', 'the field assignee is now called assignees'],
      ['Issue', 'the field assignees has another type or format: An issue may have several.'],
    ]);
  });

  describe('takes a field from a repository on a hundred routes, and adds a status', () => {
    const repositoryWith = (fields, statuses) => z.object({ status: z.enum(statuses), ...fields });
    const hub = (Repository, repository, changes = []) =>
      createApiRouter({ versions, changes }).lapiv((route) => {
        for (let at = 0; at < 100; at++) {
          const returns = z.object({ [`r${at}`]: z.array(Repository) });
          route.get(
            `/r${at}`,
            action({ returns }, () => ({ [`r${at}`]: [repository] })),
          );
        }
      });
    const downloads = { has_downloads: z.boolean() };
    const WAYS = {
      'that the action no longer makes': [
        {},
        {},
        '<2',
        removedField('has_downloads', () => true, { schema: z.boolean() }),
      ],
      'that the action still makes': [
        downloads,
        { has_downloads: true },
        '>=2',
        withoutField('has_downloads'),
      ],
    } as const;
    for (const [way, [fields, values, rule, removal]] of Object.entries(WAYS)) {
      it(way, async () => {
        const Repository = repositoryWith(fields, ['active', 'locked', 'migrating']).meta({
          id: 'Repository',
        });
        const api = hub(Repository, { status: 'migrating', ...values }, [
          changesTo(Repository, {
            [rule]: [removal],
            '<=1': [addedValue('status', 'migrating', { shownAs: 'locked' })],
          }),
        ]);

        const http = await serveChecked(api);
        for (const name of ['r0', 'r99']) {
          await http
            .get(`/api/v1/${name}`)
            .expect({ [name]: [{ status: 'locked', has_downloads: true }] });
          await http.get(`/api/v2/${name}`).expect({ [name]: [{ status: 'migrating' }] });
        }
        await expectSameAsOriginal(api, hub(repositoryWith(downloads, ['active', 'locked']), {}));
        expect(guideOf(api)).to.have.deep.members([
          ['Repository', 'the field has_downloads is gone'],
          ['Repository', 'the field status may now be "migrating", which was shown as "locked"'],
        ]);
      });
    }
  });

  it("gives old clients a machine's user from one batched look-up", async () => {
    const Machine = z.object({ id: z.int() }).meta({ id: 'Machine' });
    const Old = z.object({ id: z.int(), user: z.object({ email: z.string() }) });
    const licenses = (schema, changes = []) =>
      createApiRouter({ versions, changes }).lapiv((route) => {
        const returns = z.array(z.object({ machines: z.array(schema) }));
        route.get(
          '/licenses',
          action({ returns }, () => [
            { machines: [{ id: 1 }, { id: 2 }] },
            { machines: [{ id: 3 }] },
          ]),
        );
      });
    const batches = [];
    const users = new DataLoader(
      async (ids) => batches.push(ids) && ids.map((id) => ({ email: `${id}@example.com` })),
    );
    const withUser = reshape({
      down: async (machine) => (machine.user = await users.load(machine.id)),
      schema: Old,
      description: 'Ask the license for its owner.',
    });
    const api = licenses(Machine, [changesTo(Machine, { '<2': [withUser] })]);

    const http = await serveChecked(api);
    await http.get('/api/v2/licenses').expect(200);
    const old = (id) => ({ id, user: { email: `${id}@example.com` } });
    await http
      .get('/api/v1/licenses')
      .expect([{ machines: [old(1), old(2)] }, { machines: [old(3)] }]);
    expect(batches).to.eql([[1, 2, 3]]);

    await expectSameAsOriginal(api, licenses(Old));
    expect(guideOf(api)).to.eql([
      ['Machine', 'the shape has changed: Ask the license for its owner.'],
      ['Machine', 'the field user is gone'],
    ]);
  });

  it('renames a query parameter, changes a default and a status, and renames a header', async () => {
    let received;
    const engine = ({ filters, timeout, header, status, returns = undefined }) =>
      createApiRouter({ versions }).lapiv((route) => {
        const query = z.object({
          [filters]: z.enum(['stopped']),
          timeout: z.coerce.number().default(timeout),
        });
        const responses = {
          [status]: {
            description: 'Pruned',
            headers: { [header]: { schema: { type: 'string' } } },
          },
        };
        route.use((_req, res, next) => void (res.set(header, 'r1') && next()));
        route
          .post('/prune', (req, res) => {
            received = req.query;
            res.status(status).json({ queued: true });
          })
          .validate({ query })
          .describe({ responses, returns });
      });
    const api = engine({
      filters: 'filters',
      timeout: 30,
      header: 'Request-Id',
      status: 202,
      returns: z.object({ queued: z.boolean() }),
    }).releases({
      all: { '<2': [renameHeader('X-Request-Id', 'Request-Id')] },
      '/prune': {
        '<2': [
          renameField('filter', 'filters', { in: 'query' }),
          changedDefault('timeout', 10, { in: 'query' }),
          changedStatus(204, 202),
        ],
      },
    });

    const http = await serveChecked(api);
    const { headers } = await http
      .post('/api/v1/prune?filter=stopped')
      .expect(204, '')
      .expect('X-Request-Id', 'r1');
    expect(headers).not.to.have.any.keys('request-id', 'content-type');
    expect(received).to.eql({ filters: 'stopped', timeout: 10 });
    await http.post('/api/v1/prune').expect(422).expect('X-Request-Id', 'r1');
    await http
      .post('/api/v2/prune?filters=stopped')
      .expect(202, { queued: true })
      .expect('Request-Id', 'r1');
    expect(received).to.eql({ filters: 'stopped', timeout: 30 });

    const original = engine({
      filters: 'filter',
      timeout: 10,
      header: 'X-Request-Id',
      status: 204,
    });
    await expectSameAsOriginal(api, original, '/prune?filter=x&timeout=y', [{}]);
    expect(guideOf(api).map(([, message]) => message)).to.have.members([
      'the header X-Request-Id is now called Request-Id',
      'the field filter is now called filters (in the query)',
      'the default of timeout is no longer 10 (in the query)',
      'the status 204 is now 202',
    ]);
  });
});
