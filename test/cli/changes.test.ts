import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT } from '../support/files';
import { lapiv, project } from './support';

/** A module with versions 1 to 3. `parts` are source text. */
function moduleWith({ changes = '', routes = '', releases = '', after = '' }) {
  return `const { Router } = require('express');
    const { z } = require('zod');
    const { addedField, addedValue, changedStatus, changesTo, convertField, createApiRouter, GatewayController,
      moveField, removedField, renameField, renameHeader, renameValue, reshape, VersionMiddleware,
      withoutField } = require('express-lapiv');
    const end = () => {};
    const Customer = z.object({
      fullName: z.string(),
      status: z.enum(['active', 'paused']),
      address: z.object({ city: z.string() }),
      cents: z.number(),
      currency: z.string(),
    }).meta({ id: 'Customer' });
    const Order = z.object({ customer: Customer, lines: z.array(z.object({ quantity: z.number() })) });
    const api = createApiRouter({ versions: ['1', '2', '3'], changes: [${changes}] });
    api.lapiv((route) => {
      route.post('/customers', end).name('customers').validate({ body: Customer }).describe({ returns: Customer });
      route.get('/orders', end).name('orders').validate({ query: z.object({ filters: z.string().optional() }) }).describe({
        returns: Order,
        responses: { 200: { headers: { 'X-Total': { schema: { type: 'integer' } } } } },
      });
      ${routes}
    }).releases({ ${releases} });
    ${after}
    exports.apiRouter = api;`;
}

const run = (parts, command, ...args) =>
  lapiv(project({ 'api.js': moduleWith(parts) }), command, 'api.js', ...args);

const rowsOf = ({ stdout, stderr }) => {
  expect(stderr).to.equal('');
  return stdout.match(/^(?:## .*|\| (?!Schema or route|---).*)/gm) ?? [];
};

const BREAKING = '## Breaking changes';
const COMPATIBLE = '## Compatible changes';
const WEBHOOK = "api.webhook('order.paid', { payload: Order });";
const RENAME = "changesTo(Customer, { '<2': [renameField('name', 'fullName')] })";

const gatewayWith = (later) => `route.get('/tags', [class Tags extends GatewayController {
  apiControllers = [class V1 { index() {} }, ${later}] }, 'index']);`;

// What is declared, the two versions, and the whole guide.
const GUIDES = {
  'a chain of renames, with its descriptions': [
    {
      changes: `changesTo(Customer, {
        '<2': [renameField('name', 'displayName', { description: 'One.' })],
        '<3': [renameField('displayName', 'fullName', { description: 'Two.' })] })`,
      after: WEBHOOK,
    },
    ['1', '3'],
    [BREAKING, '| Customer | the field name is now called fullName: One. Two. |'],
  ],
  'each kind of change to a schema': [
    {
      changes: `changesTo(Customer, { '<2': [
        moveField('city', 'address.city'),
        renameValue('status', 'on', 'active'),
        addedValue('status', 'paused', { shownAs: 'active' }),
        convertField('cents', { up: Number, down: String, schema: { type: 'string' } }),
        addedField('currency', { default: 'EUR' }),
        removedField('vip', () => false, { schema: { type: 'boolean' } }),
      ] })`,
    },
    ['1', '2'],
    [
      BREAKING,
      '| Customer | the field city has moved to address.city |',
      '| Customer | the value "on" of status is now "active" |',
      '| Customer | the field status may now be "paused", which was shown as "active" |',
      '| Customer | the field cents has another type or format |',
      '| Customer | the field currency is new, and required in requests |',
      '| Customer | the field vip is gone |',
    ],
  ],
  'a field under the name that each version has for it': [
    {
      releases: `orders: {
        '<2': [renameField('qty', 'quantity', { response: 'items' }), addedField('buyer'), removedField('fee', () => 1, { schema: {} })],
        '<3': [renameField('items', 'lines'), renameField('buyer', 'customer')] }`,
    },
    ['1', '3'],
    [
      BREAKING,
      '| GET /orders | the field items.qty has moved to lines.quantity |',
      '| GET /orders | the field fee is gone |',
      '| GET /orders | the field items is now called lines |',
      COMPATIBLE,
      '| GET /orders | the field customer is new |',
    ],
  ],
  'changes that cancel each other out': [
    {
      releases: `customers: { '<2': [renameField('cents', 'total')], '<3': [renameField('total', 'cents')] }`,
    },
    ['1', '3'],
    [],
  ],
  'only the routes that have the field': [
    { releases: `all: { '<2': [renameField('name', 'fullName')] }` },
    ['1', '2'],
    [BREAKING, '| POST /customers | the field name is now called fullName |'],
  ],
  'the query, the status and a header': [
    {
      releases: `orders: { '<2': [renameField('filter', 'filters', { in: 'query' }), renameHeader('X-Count', 'X-Total')] },
        customers: { '<2': [changedStatus(201, 200)] }`,
    },
    ['1', '2'],
    [
      BREAKING,
      '| POST /customers | the status 201 is now 200 |',
      '| GET /orders | the field filter is now called filters (in the query) |',
      '| GET /orders | the header X-Count is now called X-Total |',
    ],
  ],
  'changes that begin in the newer version': [
    { releases: `orders: { '>=2': [withoutField('lines'), renameField('buyer', 'customer')] }` },
    ['1', '2'],
    [
      BREAKING,
      '| GET /orders | the field customer is now called buyer |',
      '| GET /orders | the field lines is gone |',
    ],
  ],
  'a move to an older version': [
    { changes: RENAME },
    ['2', '1'],
    [BREAKING, '| Customer | the field fullName is now called name |'],
  ],
  'a renamed path': [
    {
      routes: `route.get('/people/:id', end).name('user').removedIn(2);
        route.get('/users/:id', end).name('user').since(2);`,
    },
    ['1', '2'],
    [BREAKING, '| GET /people/:id | the route has moved to GET /users/:id |'],
  ],
  'a change once, also where a stream has the schema': [
    {
      changes: RENAME,
      routes: `route.get('/events', end).describe({
        responses: { 200: { content: { 'application/x-ndjson': { schema: Order } } } } });`,
    },
    ['1', '2'],
    [BREAKING, '| Customer | the field name is now called fullName |'],
  ],
  'what two actions differ in, beside a change to a field of that name': [
    {
      changes: RENAME,
      routes: `route.get('/shop', end).removedIn(2).describe({ returns: z.object({ name: z.string(), owner: Customer }) });
        route.get('/shop', end).since(2).describe({ returns: z.object({ owner: Customer }) });`,
    },
    ['1', '2'],
    [
      BREAKING,
      '| Customer | the field name is now called fullName |',
      '| GET /shop | the response 200: field name is gone |',
    ],
  ],
  'a field that is new in replies and required in requests as breaking only': [
    {
      changes: `changesTo(Customer, { '<2': [reshape({ up() {}, down() {}, schema: Customer.omit({ cents: true }) })] })`,
    },
    ['1', '2'],
    [
      BREAKING,
      '| Customer | the shape has changed |',
      '| Customer | the field cents is new and required |',
    ],
  ],
  'a change to a mounted router by its path': [
    {
      routes: `route.mount('/notes', Router()).name('notes');`,
      releases: `notes: { '>=2': [renameField('content', 'text')] }`,
    },
    ['1', '2'],
    [BREAKING, '| All under /notes | the field text is now called content |'],
  ],
  "a class only to the API's owners": [
    {
      releases: `orders: { '<2': [class Envelope extends VersionMiddleware { description = 'No envelope.'; response() {} }] }`,
    },
    ['1', '2'],
    [
      BREAKING,
      '| GET /orders | No envelope. |',
      "## For the API's owners",
      '| GET /orders | Envelope no longer applies: No envelope. |',
    ],
  ],
};

describe('lapiv diff, with changes', () => {
  for (const [name, [parts, versions, rows]] of Object.entries(GUIDES))
    it(`tells ${name}`, () => expect(rowsOf(run(parts, 'diff', ...versions))).to.eql(rows));

  it('tells a change to a parent class under the schemas that clients know', () => {
    const shop = lapiv(ROOT, 'diff', 'example/api.ts', '1', '2', '-r', '@swc-node/register');
    expect(rowsOf(shop)).to.include(
      '| Order, OrderInput, OrderInputV1 | the field name is now called customerName |',
    );
  });

  it('gives a change to a schema for each route and webhook as JSON', () => {
    const { breaking } = JSON.parse(
      run({ changes: RENAME, after: WEBHOOK }, 'diff', '1', '2', '--json').stdout,
    );
    const message = 'Customer: the field name is now called fullName';
    expect(breaking).to.eql(
      ['POST /customers', 'GET /orders', 'webhook order.paid'].map((route) => ({ route, message })),
    );
  });
});

// What is declared, the exit code of a check against its own lock, and what that lists.
const REMARKS = {
  'a misspelt field': [
    { releases: `all: { '<2': [renameField('name', 'fulName')] }` },
    0,
    'renameField(name, fulName): no schema there has fulName. The nearest name is fullName.',
  ],
  'a misspelt path': [
    { releases: `orders: { '<2': [renameField('qty', 'quantity', { response: 'line' })] }` },
    0,
    'no schema there has line. The nearest name is lines.\n    See GET /orders.',
  ],
  'a change that reaches nothing': [
    {
      changes: `changesTo(z.object({ b: z.string() }).meta({ id: 'Unused' }), { '<2': [renameField('a', 'b')] })`,
    },
    0,
    'renameField(a, b) in changesTo(Unused) reaches no route and no webhook.',
  ],
  'a string that names no schema': [
    { changes: RENAME.replace('Customer', "'Custmer'") },
    1,
    "changesTo('Custmer') names no schema. The nearest name is Customer.",
  ],
  'a reply without a schema': [
    { changes: RENAME, routes: `route.get('/bare', end);` },
    0,
    'A reply has no schema. Give it `returns`.\n    See GET /bare.',
  ],
  'a request without a schema': [
    { changes: RENAME, routes: `route.put('/bare', end).describe({ returns: Customer });` },
    0,
    'give it the schema `body`.\n    See PUT /bare.',
  ],
  'a controller whose method no route names': [
    { routes: gatewayWith('class V2 { indx() {} }') },
    0,
    'V2 (version 2 of Tags) serves no route.',
  ],
  'a controller of a version that is not listed': [
    { routes: gatewayWith('null, null, class V4 { index() {} }') },
    0,
    'V4 (version 4 of Tags) is not used, because the option versions does not list 4.',
  ],
  'an open part': [
    {
      changes: RENAME,
      routes: `route.get('/events', end).describe({ returns: z.array(z.object({ data: z.unknown() })) });`,
    },
    0,
    'See GET /events: [].data.',
  ],
  'a rule that matches no version': [
    { changes: RENAME.replace('<2', '<1') },
    0,
    "The rule '<1' in changesTo(Customer) matches no version.",
  ],
  'a mounted router as a place that changesTo() cannot reach': [
    { changes: RENAME, routes: `route.mount('/notes', Router());` },
    0,
    'Give the change a `tag`, or use releases().\n    See MOUNT /notes.',
  ],
  'a mounted router': [
    { routes: `route.mount('/notes', Router());` },
    0,
    'Not guarded (the check cannot see changes here):\n  The routes of a mounted router are not known.\n    See MOUNT /notes.',
  ],
};

// What is locked, what is then declared, the exit code, and what is said.
const EDITS = {
  'a lost webhook': [{ after: WEBHOOK }, {}, 1, 'webhook order.paid: the webhook is gone'],
  "a field lost from a webhook's payload": [
    { after: WEBHOOK },
    { after: WEBHOOK.replace('Order', 'Order.omit({ lines: true })') },
    1,
    'webhook order.paid: the payload: field lines is gone',
  ],
  'a lost change that no schema shows': [
    { changes: `changesTo(Customer, { '<2': [reshape({ down() {} })] })` },
    {},
    1,
    'version 1: the release entry reshape() is gone\n\n',
  ],
  'a path that is renamed in a locked version': [
    { routes: `route.get('/people', end).name('users');` },
    { routes: `route.get('/users', end).name('users');` },
    1,
    'GET /people: the route is gone',
  ],
  "another version's router": [
    { routes: `route.mount('/notes', { 1: Router() });` },
    { routes: `route.mount('/notes', { 1: Router(), 3: Router() });` },
    1,
    'version 3, MOUNT /notes: is now served by the router of version 3',
  ],
};

describe('lapiv check, with changes', () => {
  function checkAfter(before, after, ...flags) {
    const folder = project({ 'api.js': before });
    expect(lapiv(folder, 'check', 'api.js', '--update')).to.include({ status: 0, stderr: '' });
    writeFileSync(join(folder, 'api.js'), after);
    return lapiv(folder, 'check', 'api.js', ...flags);
  }

  const cases = [
    ...Object.entries(REMARKS).map(([name, [parts, ...rest]]) => [
      `lists ${name}`,
      parts,
      parts,
      ...rest,
    ]),
    ...Object.entries(EDITS).map(([name, row]) => [`fails on ${name}`, ...row]),
  ];
  for (const [name, before, after, exitCode, text] of cases) {
    it(name, () => {
      const { status, stdout } = checkAfter(moduleWith(before), moduleWith(after));
      expect(stdout).to.include(text);
      expect(status).to.equal(exitCode);
    });
  }

  it('lists nothing where all is described, and lets a changed schema be renamed', () => {
    const source = moduleWith({
      changes: RENAME,
      releases: `all: { '<2': [renameField('items', 'lines')] }`,
      after: WEBHOOK,
    });
    const { stdout } = checkAfter(source, source.replaceAll('Customer', 'Client'), '--strict');
    expect(stdout).to.equal('No locked version has changed (3 versions in lapiv.lock.json).\n');
  });

  it('knows a version in each of its spellings', () => {
    const withVersions = (list) => moduleWith({}).replace("'1', '2', '3'", list);
    const { stdout } = checkAfter(
      withVersions("'2026-03', '2026-06-01.acacia', '2026-09-01-preview'"),
      withVersions("'2026-03-01', '2026-06'"),
      '--strict',
    );
    expect(stdout).to.equal('No locked version has changed (2 versions in lapiv.lock.json).\n');
  });
});

describe('lapiv routes and lapiv retire, with changes', () => {
  const parts = {
    changes: RENAME,
    routes: `route.mount('/notes', { 1: Router(), 3: Router() });`,
    after: WEBHOOK,
  };

  it('mark the routes and webhooks that a change reaches, and give a mount one row', () => {
    expect(run(parts, 'routes').stdout)
      .to.match(/^GET +\/orders +●\+ ○ +○ +orders$/m)
      .and.match(/^MOUNT \/notes +● +○ +●$/m)
      .and.include('order.paid  with changes in 1');
  });

  it('list the rules that can go, and keep an older router', () => {
    const [toDelete, toKeep] = run(parts, 'retire', '2').stdout.split(/^Keep what.*/m);
    expect(toDelete)
      .to.include("changesTo(Customer): '<2': renameField(name, fullName)")
      .and.not.include('/notes');
    expect(toKeep).to.include('the router of version 1 answers');
  });

  it('point out a default version that would be gone', () => {
    const source = moduleWith({}).replace('changes: [', 'defaultVersion: 2, changes: [');
    const retire = (version) => lapiv(project({ 'api.js': source }), 'retire', 'api.js', version);
    expect(retire('1').stdout).not.to.include('defaultVersion');
    expect(retire('2').stdout).to.include('Change the option defaultVersion, which is still 2.');
  });
});
