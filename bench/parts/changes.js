// What changesTo() costs a request, and the start of a large API.

const { execFileSync } = require('node:child_process');
const { range, requireFromRoot } = require('../apps/shape');
const { measureCosts, ratioOf } = require('../measure/requests');
const { summarize } = require('../measure/statistics');
const { markdownTable, spread } = require('../tables');

const SCHEMAS = 500;

function startHere(hasChanges) {
  const { changesTo, createApiRouter, renameField } = requireFromRoot('express-lapiv');
  const { $defs, declare } = require('../apps/linked-schemas').linkedApi(SCHEMAS);
  const start = performance.now();
  const changed = Object.keys($defs).filter((name) => hasChanges && name !== 'address');
  const changes = changed.map((name) => changesTo(name, { '<2': [renameField('title', 'name')] }));
  const api = createApiRouter({ versions: [1, 2, 3], changes }).lapiv(declare);
  const milliseconds = performance.now() - start;
  globalThis.gc();
  return {
    milliseconds,
    megabytes: process.memoryUsage().heapUsed / 1e6,
    versions: api.versions.length,
  };
}

function measureStart(mode) {
  const runs = range(5).map(() =>
    JSON.parse(execFileSync(process.execPath, ['--expose-gc', __filename, mode])),
  );
  return {
    milliseconds: summarize(runs.map((run) => run.milliseconds)),
    megabytes: summarize(runs.map((run) => run.megabytes)),
  };
}

async function measure({ rounds }) {
  const names = ['currentOrders', 'changedOrders', 'tenBehind', 'hundredBehind'];
  const costs = await measureCosts(
    Object.fromEntries(names.map((name) => [name, { app: 'schema-changes', name }])),
    rounds,
  );
  return {
    rounds,
    orders: ratioOf(costs.changedOrders, costs.currentOrders),
    behind: ratioOf(costs.hundredBehind, costs.tenBehind),
    starts: { changed: measureStart('changed'), unchanged: measureStart('unchanged') },
  };
}

function table({ rounds, orders, behind, starts }) {
  const startRow = (label, { milliseconds, megabytes }) => [
    label,
    spread(milliseconds),
    spread(megabytes),
  ];
  return [
    markdownTable(
      ['This', 'Against', `Ratio, ${rounds} rounds`],
      [
        [
          '100 orders, each with a customer, through five changes',
          'the same without changes',
          spread(orders),
        ],
        [
          '100 items for a client 100 versions behind, each with one change',
          'ten behind',
          spread(behind),
        ],
      ],
    ),
    markdownTable(
      [
        `400 routes, with ${SCHEMAS} schemas that refer to each other`,
        'Start-up, ms',
        'Heap of the process, MB',
      ],
      [
        startRow('Without changes', starts.unchanged),
        startRow('With a change to each schema', starts.changed),
      ],
    ),
  ].join('\n\n');
}

module.exports = { measure, table };

if (require.main === module) console.log(JSON.stringify(startHere(process.argv[2] === 'changed')));
