import { expect } from 'chai';
import { Router } from 'express';
import {
  addedField,
  addedValue,
  changedStatus,
  changesTo,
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
import { IsString } from 'class-validator';
import { z } from 'zod';
import { diff } from '../../src/cli/commands/diff';
import { Customer, end, Order, RENAME, runOnShop } from './shop';

const BREAKING = '## Breaking changes';
const COMPATIBLE = '## Compatible changes';

class Named {
  @IsString() title: string;
}
class Book extends Named {}
class Film extends Named {}

// What is declared, the two versions, and the whole guide.
const GUIDES = {
  'a chain of renames, with its descriptions': [
    {
      changes: [
        changesTo(Customer, {
          '<2': [renameField('name', 'displayName', { description: 'One.' })],
          '<3': [renameField('displayName', 'fullName', { description: 'Two.' })],
        }),
      ],
      payload: Order,
    },
    ['1', '3'],
    [BREAKING, '| Customer | the field name is now called fullName: One. Two. |'],
  ],
  'each kind of change to a schema': [
    {
      changes: [
        changesTo(Customer, {
          '<2': [
            moveField('city', 'address.city'),
            renameValue('status', 'on', 'active'),
            addedValue('status', 'paused', { shownAs: 'active' }),
            convertField('cents', { up: Number, down: String, schema: { type: 'string' } }),
            addedField('currency', { default: 'EUR' }),
            removedField('vip', () => false, { schema: { type: 'boolean' } }),
          ],
        }),
      ],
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
      releases: {
        orders: {
          '<2': [
            renameField('qty', 'quantity', { response: 'items' }),
            addedField('buyer'),
            removedField('fee', () => 1, { schema: {} }),
          ],
          '<3': [renameField('items', 'lines'), renameField('buyer', 'customer')],
        },
      },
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
      releases: {
        customers: { '<2': [renameField('cents', 'total')], '<3': [renameField('total', 'cents')] },
      },
    },
    ['1', '3'],
    [],
  ],
  'only the routes that have the field': [
    { releases: { all: { '<2': [renameField('name', 'fullName')] } } },
    ['1', '2'],
    [BREAKING, '| POST /customers | the field name is now called fullName |'],
  ],
  'the query, the status and a header': [
    {
      releases: {
        orders: {
          '<2': [
            renameField('filter', 'filters', { in: 'query' }),
            renameHeader('X-Count', 'X-Total'),
          ],
        },
        customers: { '<2': [changedStatus(201, 200)] },
      },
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
    { releases: { orders: { '>=2': [withoutField('lines'), renameField('buyer', 'customer')] } } },
    ['1', '2'],
    [
      BREAKING,
      '| GET /orders | the field customer is now called buyer |',
      '| GET /orders | the field lines is gone |',
    ],
  ],
  'values, a status and a header that change in the newer version': [
    {
      changes: [changesTo(Customer, { '>=2': [renameValue('status', 'on', 'active')] })],
      releases: {
        orders: { '>=2': [changedStatus(201, 200), renameHeader('X-Count', 'X-Total')] },
      },
    },
    ['1', '2'],
    [
      BREAKING,
      '| Customer | the value "active" of status is now "on" |',
      '| GET /orders | the status 200 is now 201 |',
      '| GET /orders | the header X-Total is now called X-Count |',
    ],
  ],
  'a move to an older version': [
    { changes: [RENAME] },
    ['2', '1'],
    [BREAKING, '| Customer | the field fullName is now called name |'],
  ],
  'a change to a parent class under the schemas that clients know': [
    {
      changes: [changesTo(Named, { '<2': [renameField('name', 'title')] })],
      routes(route) {
        route.get('/books', end).describe({ returns: Book });
        route.get('/films', end).describe({ returns: Film });
      },
    },
    ['1', '2'],
    [BREAKING, '| Book, Film | the field name is now called title |'],
  ],
  'a renamed path': [
    {
      routes(route) {
        route.get('/people/:id', end).name('user').removedIn(2);
        route.get('/users/:id', end).name('user').since(2);
      },
    },
    ['1', '2'],
    [BREAKING, '| GET /people/:id | the route has moved to GET /users/:id |'],
  ],
  'a change once, also where a stream has the schema': [
    {
      changes: [RENAME],
      routes(route) {
        route.get('/events', end).describe({
          responses: { 200: { content: { 'application/x-ndjson': { schema: Order } } } },
        });
      },
    },
    ['1', '2'],
    [BREAKING, '| Customer | the field name is now called fullName |'],
  ],
  'what two actions differ in, beside a change to a field of that name': [
    {
      changes: [RENAME],
      routes(route) {
        route
          .get('/shop', end)
          .removedIn(2)
          .describe({ returns: z.object({ name: z.string(), owner: Customer }) });
        route
          .get('/shop', end)
          .since(2)
          .describe({ returns: z.object({ owner: Customer }) });
      },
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
      changes: [
        changesTo(Customer, {
          '<2': [reshape({ up() {}, down() {}, schema: Customer.omit({ cents: true }) })],
        }),
      ],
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
      routes(route) {
        route.mount('/notes', Router()).name('notes');
      },
      releases: { notes: { '>=2': [renameField('content', 'text')] } },
    },
    ['1', '2'],
    [BREAKING, '| All under /notes | the field text is now called content |'],
  ],
  "a class only to the API's owners": [
    {
      releases: {
        orders: {
          '<2': [
            class Envelope extends VersionMiddleware {
              description = 'No envelope.';
              response() {}
            },
          ],
        },
      },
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
  for (const [name, [parts, versions, rows]] of Object.entries(GUIDES)) {
    it(`tells ${name}`, () => {
      const { output } = runOnShop(parts, diff, versions);
      expect(output.match(/^(?:## .*|\| (?!Schema or route|---).*)/gm) ?? []).to.eql(rows);
    });
  }

  it('gives a change to a schema for each route and webhook as JSON', () => {
    const { output } = runOnShop({ changes: [RENAME], payload: Order }, diff, ['1', '2'], {
      json: true,
    });
    const message = 'Customer: the field name is now called fullName';
    expect(JSON.parse(output).breaking).to.eql(
      ['POST /customers', 'GET /orders', 'webhook order.paid'].map((route) => ({ route, message })),
    );
  });
});
