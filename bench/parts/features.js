// What single features add to the cost of a request.

const { measureCosts, ratioOf } = require('../measure/requests');
const { markdownTable, spread } = require('../tables');

/** Each row is compared with its group's `base`. Rows with `isTracked` run on the other build too. */
const GROUPS = [
  {
    app: 'dispatch',
    size: [2000, 25],
    base: 'oneRoute',
    against: 'a one-route app',
    rows: [
      { name: 'header', label: '2,000 × 25 with the `header` driver' },
      { name: 'tenants', label: '2,000 × 25, all under `/tenants/:tenant`' },
      { name: 'plainRoute', label: 'A plain route behind 2,000 × 25' },
    ],
  },
  {
    app: 'dispatch',
    base: 'lapiv',
    against: 'a current one',
    rows: [{ name: 'deprecated', label: 'A deprecated version' }],
  },
  {
    app: 'decorated',
    base: 'plain',
    against: 'plain `useExpressServer`',
    rows: [{ name: 'versioned', label: 'A versioned decorated action', isTracked: true }],
  },
  {
    app: 'mounted',
    size: [20, 3],
    base: 'plain',
    against: 'the same routers under `app.use`',
    rows: [{ name: 'mounted', label: 'Four routers under `route.mount()`' }],
  },
  {
    app: 'lists',
    base: 'current100',
    against: '100 items without changes',
    rows: [
      { name: 'changed100', label: '100 items through five field changes', isTracked: true },
      { name: 'changed1000', label: '1,000 items through five field changes' },
    ],
  },
];

async function measure({ rounds, beside }) {
  const results = [];
  for (const { app, size, base, against, rows } of GROUPS) {
    const contenders = { base: { app, size, name: base } };
    for (const { name, isTracked } of rows) {
      contenders[name] = { app, size, name };
      if (beside && isTracked) contenders[`${name} beside`] = { app, size, name, build: beside };
    }
    const costs = await measureCosts(contenders, rounds);
    for (const { name, label } of rows) {
      const other = costs[`${name} beside`];
      const ratio = ratioOf(costs[name], costs.base);
      results.push({ label, against, ratio, besideRatio: other && ratioOf(other, costs.base) });
    }
  }
  return { rounds, beside: beside?.label, results };
}

function table({ rounds, beside, results }) {
  return markdownTable(
    ['This', 'Against', `Ratio, ${rounds} rounds`, ...(beside ? [beside] : [])],
    results.map(({ label, against, ratio, besideRatio }) => [
      label,
      against,
      spread(ratio),
      ...(beside ? [besideRatio ? spread(besideRatio) : ''] : []),
    ]),
  );
}

module.exports = { measure, table };
