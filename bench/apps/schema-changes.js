// Replies through changesTo(): nested objects, and a client that is many versions behind.

const { oneRequest, range, requireFromRoot } = require('./shape');

const lapiv = requireFromRoot('express-lapiv');
const { z } = requireFromRoot('zod');

function contender({ versions, changes, returns, reply, version, expected }) {
  return {
    setUp(app) {
      const api = lapiv.createApiRouter({ versions, changes });
      api.lapiv((route) =>
        route.get(
          '/it',
          lapiv.action({ returns }, () => reply),
        ),
      );
      app.use('/api', api);
    },
    request: oneRequest(`/api/v${version}/it`, expected),
  };
}

const Customer = z.object({
  id: z.int(),
  fullName: z.string(),
  email: z.string(),
  address: z.object({ city: z.string() }),
  status: z.enum(['active', 'paused']),
  tier: z.int(),
  balance: z.int(),
});
const Order = z.object({
  id: z.int(),
  cents: z.int(),
  currency: z.string(),
  customer: Customer,
  items: z.array(z.object({ productId: z.int(), quantity: z.int() })),
});
const customerChanges = lapiv.changesTo(Customer, {
  '<2': [
    lapiv.renameField('name', 'fullName'),
    lapiv.moveField('city', 'address.city'),
    lapiv.addedValue('status', 'paused', { shownAs: 'active' }),
    lapiv.addedField('tier'),
    lapiv.convertField('balance', {
      up: (euros) => euros * 100,
      down: (cents) => cents / 100,
      schema: z.number(),
    }),
  ],
});

function orderList(customerFields) {
  return range(100).map((id) => ({
    id,
    cents: 2400,
    currency: 'EUR',
    customer: { id, email: `customer${id}@example.com`, ...customerFields(`Customer ${id}`) },
    items: [{ productId: 1, quantity: 2 }],
  }));
}

function orders(version) {
  const reply = orderList((fullName) => ({
    fullName,
    address: { city: 'Bonn' },
    status: 'paused',
    tier: 2,
    balance: 500,
  }));
  const old = orderList((name) => ({ name, city: 'Bonn', status: 'active', balance: 5 }));
  const expected = version === 1 ? old : reply;
  return contender({
    versions: [1, 2],
    changes: [customerChanges],
    returns: z.array(Order),
    reply,
    version,
    expected,
  });
}

const NEWEST = 101;

/** Each version has renamed the same field. */
function behind(count) {
  const Item = z.object({ id: z.int(), [`name${NEWEST}`]: z.string() });
  const rules = range(NEWEST - 1).map((version) => [
    `<=${version}`,
    [lapiv.renameField(`name${version}`, `name${version + 1}`)],
  ]);
  const itemsIn = (version) => range(100).map((id) => ({ id, [`name${version}`]: `Item ${id}` }));
  return contender({
    versions: range(NEWEST),
    changes: [lapiv.changesTo(Item, Object.fromEntries(rules))],
    returns: z.array(Item),
    reply: itemsIn(NEWEST),
    version: NEWEST - count,
    expected: itemsIn(NEWEST - count),
  });
}

module.exports = {
  currentOrders: orders(2),
  changedOrders: orders(1),
  tenBehind: behind(10),
  hundredBehind: behind(100),
};
