// The time and heap that loading the package and declaring an API add to a process with Express.

const { execFileSync } = require('node:child_process');
const { requireFromRoot, range, shapeOf } = require('../apps/shape');
const { summarize } = require('./statistics');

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

function measureStartUp(routes, versions) {
  const runs = range(7).map(() =>
    JSON.parse(execFileSync(process.execPath, ['--expose-gc', __filename, routes, versions])),
  );
  return {
    routes,
    versions,
    milliseconds: summarize(runs.map((run) => run.milliseconds)),
    megabytes: summarize(runs.map((run) => run.megabytes)),
  };
}

module.exports = { measureStartUp };

if (require.main === module)
  console.log(JSON.stringify(measureHere(...process.argv.slice(2).map(Number))));
