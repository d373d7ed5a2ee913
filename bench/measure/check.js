// The `lapiv` commands on large APIs, from the start of their process to its end.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { mkdtempSync, rmSync, statSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const MAIN = require.resolve('../../dist/cli/main.js');
const PEAK_MEMORY = require.resolve('./peak-memory');

/** `env` goes to the app. `EDIT` is left out while the lock is written, so that the check fails. */
function measureCommands({ app, env = {}, versions }) {
  const folder = mkdtempSync(join(tmpdir(), 'lapiv-bench-'));
  const lock = join(folder, 'lapiv.lock.json');
  const run = (command, args, ownEnv = env, expectedStatus = 0) => {
    const start = performance.now();
    const { status, output } = spawnSync(
      process.execPath,
      ['-r', PEAK_MEMORY, MAIN, command, require.resolve(`../apps/${app}`), ...args],
      {
        env: { ...process.env, ...ownEnv },
        stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
        maxBuffer: 1e8,
      },
    );
    assert.equal(status, expectedStatus, String(output[2]));
    return { seconds: (performance.now() - start) / 1000, megabytes: Number(output[3]) / 1000 };
  };
  try {
    const runs = {
      update: run('check', ['--lock', lock, '--update'], { ...env, EDIT: '' }),
      check: run('check', ['--lock', lock, '--strict'], env, env.EDIT ? 1 : 0),
      diff: run('diff', versions),
      openapi: run('openapi', ['--out', folder]),
    };
    return {
      seconds: Object.fromEntries(Object.entries(runs).map(([name, each]) => [name, each.seconds])),
      megabytes: Math.max(...Object.values(runs).map((each) => each.megabytes)),
      lockMegabytes: statSync(lock).size / 1e6,
      documentMegabytes: statSync(join(folder, `${versions[0]}.json`)).size / 1e6,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

module.exports = { measureCommands };
