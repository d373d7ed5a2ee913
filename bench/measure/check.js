// `lapiv check` on a large API, from the start of its process to the end.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { mkdtempSync, rmSync, statSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { range } = require('../apps/shape');
const { summarize } = require('./statistics');

function measureCheck() {
  const folder = mkdtempSync(join(tmpdir(), 'lapiv-bench-'));
  const lock = join(folder, 'lapiv.lock.json');
  const check = (flag) => {
    const args = [
      require.resolve('../../dist/cli/main.js'),
      'check',
      require.resolve('../apps/large-api'),
      '--lock',
      lock,
      flag,
    ];
    const start = performance.now();
    const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    assert.equal(status, 0, stderr);
    return { seconds: (performance.now() - start) / 1000, ...JSON.parse(stderr) };
  };
  try {
    check('--update');
    const runs = range(3).map(() => check('--strict'));
    return {
      seconds: summarize(runs.map((run) => run.seconds)),
      megabytes: summarize(runs.map((run) => run.peakKilobytes / 1000)),
      lockMegabytes: statSync(lock).size / 1e6,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

module.exports = { measureCheck };
