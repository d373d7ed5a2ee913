// The cost of a request by the size of the API, beside other ways to version an Express app.

const { drawChart } = require('../chart');
const { measureCosts, ratioOf } = require('../measure/requests');
const { summarize } = require('../measure/statistics');
const { markdownTable, sizeLabel, spread } = require('../tables');

const SIZES = [
  [20, 3],
  [500, 10],
  [2000, 25],
];

const OTHERS = {
  'A bare look-up before two Express routers': 'bareLookUp',
  'An Express router per version': 'routerPerVersion',
  '`express-routes-versioning`': 'routesVersioning',
  '`express-version-route`': 'versionRoute',
  NestJS: 'nest',
  'Control: the one-route app again': 'oneRoute',
};

async function measure({ rounds, beside }) {
  const bySize = [];
  for (const size of SIZES) {
    const contender = (name, build) => ({ app: 'dispatch', name, size, build });
    const { oneRoute, ...costs } = await measureCosts(
      {
        oneRoute: contender('oneRoute'),
        '**express-lapiv**': contender('lapiv'),
        ...(beside && { [beside.label]: contender('lapiv', beside) }),
        ...Object.fromEntries(
          Object.entries(OTHERS).map(([label, name]) => [label, contender(name)]),
        ),
      },
      rounds,
    );
    const ratios = Object.entries(costs).map(([label, cost]) => ({
      label,
      ratio: ratioOf(cost, oneRoute),
    }));
    bySize.push({ size, rounds, microseconds: summarize(oneRoute), ratios });
  }
  return bySize;
}

function table(bySize) {
  const [{ ratios, rounds }] = bySize;
  return markdownTable(
    [`Routes × versions, ${rounds} rounds`, ...bySize.map(({ size }) => sizeLabel(size))],
    [
      ...ratios.map(({ label }, row) => [
        label,
        ...bySize.map((column) => spread(column.ratios[row].ratio)),
      ]),
      ['The one-route app, in µs', ...bySize.map(({ microseconds }) => spread(microseconds))],
    ],
  );
}

module.exports = { measure, table, chart: { file: 'benchmark.svg', draw: drawChart } };
