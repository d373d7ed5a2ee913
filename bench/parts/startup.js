// The time and heap that loading the package and declaring an API add to a process with Express.

const { execFileSync } = require('node:child_process');
const { environmentFor, range, requireFromRoot, shapeOf } = require('../apps/shape');
const { summarize } = require('../measure/statistics');
const { figure, markdownTable, sizeLabel, spread } = require('../tables');

const SIZES = [200, 2000, 20_000].map((routes) => [routes, 25]);

function measureHere(routes, versions) {
  const heap = () => {
    globalThis.gc();
    return process.memoryUsage().heapUsed;
  };
  requireFromRoot('express');
  const before = heap();
  const start = performance.now();
  const api = require('../apps/lapiv').createApi(shapeOf(routes, versions));
  const milliseconds = performance.now() - start;
  return { milliseconds, megabytes: (heap() - before) / 1e6, versions: api.versions.length };
}

function measureBuild(size, build) {
  const options = { env: environmentFor(build) };
  const runs = range(7).map(() =>
    JSON.parse(execFileSync(process.execPath, ['--expose-gc', __filename, ...size], options)),
  );
  return {
    milliseconds: summarize(runs.map((run) => run.milliseconds)),
    megabytes: summarize(runs.map((run) => run.megabytes)),
  };
}

function measure({ beside }) {
  return SIZES.flatMap((size) => [
    { label: sizeLabel(size), ...measureBuild(size) },
    ...(beside ? [{ label: `The same, ${beside.label}`, ...measureBuild(size, beside) }] : []),
  ]);
}

function table(rows) {
  return markdownTable(
    ['Routes × versions', 'Start-up, ms', 'Heap, MB'],
    rows.map((row) => [row.label, spread(row.milliseconds), figure(row.megabytes.median)]),
  );
}

module.exports = { measure, table };

if (require.main === module)
  console.log(JSON.stringify(measureHere(...process.argv.slice(2).map(Number))));
