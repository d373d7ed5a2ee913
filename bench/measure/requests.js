// CPU time per request. Contenders run in their own processes, and take turns under wrk.

const assert = require('node:assert/strict');
const { execFile, fork } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { promisify } = require('node:util');
const contenders = require('../apps/contenders');
const { shapeOf } = require('../apps/shape');
const { summarize } = require('./statistics');

const WARM_UP_SECONDS = 3;
const TURN_SECONDS = 1;

async function start(name, [routes, versions], folder) {
  const child = fork(require.resolve('../apps/server'), [name, routes, versions], {
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const died = once(child, 'exit').then(([code]) => assert.fail(`${name} exited with ${code}.`));
  const answer = async () => (await Promise.race([once(child, 'message'), died]))[0];
  const origin = `http://127.0.0.1:${(await answer()).port}`;

  const { paths, headers, reply } = contenders[name].request(shapeOf(routes, versions));
  for (const path of paths) {
    assert.deepEqual(
      await (await fetch(origin + path, { headers })).json(),
      reply,
      `${name} ${path}`,
    );
  }

  const script = join(folder, `${name}.lua`);
  // The stride spreads even a short turn over all resources.
  writeFileSync(
    script,
    `local paths = { ${paths.map((path) => JSON.stringify(path)).join(', ')} }
     local at = 0
     request = function() at = (at + 37) % #paths return wrk.format(nil, paths[at + 1]) end`,
  );
  const headerFlags = Object.entries(headers).flatMap(([header, value]) => [
    '-H',
    `${header}: ${value}`,
  ]);
  const usage = () => child.send('usage') && answer();

  async function microsecondsPerRequest(seconds) {
    const before = await usage();
    const { stdout } = await promisify(execFile)('wrk', [
      '-t1',
      '-c8',
      `-d${seconds}s`,
      '-s',
      script,
      ...headerFlags,
      origin,
    ]);
    assert.doesNotMatch(stdout, /Non-2xx/, name);
    const after = await usage();
    return (after.microseconds - before.microseconds) / (after.requests - before.requests);
  }
  return { name, microsecondsPerRequest, stop: () => child.disconnect() };
}

/** For each name, its cost as a multiple of that of `against` in the same round. */
async function compare(names, against, size, rounds) {
  const folder = mkdtempSync(join(tmpdir(), 'lapiv-bench-'));
  const servers = [];
  try {
    for (const name of [against, ...names]) servers.push(await start(name, size, folder));
    for (const server of servers) await server.microsecondsPerRequest(WARM_UP_SECONDS);

    const costs = [];
    for (let round = 0; round < rounds; round++) {
      const cost = {};
      // Each round starts with another contender, so that none always has the same neighbour in time.
      for (const turn of servers.keys()) {
        const server = servers[(round + turn) % servers.length];
        cost[server.name] = await server.microsecondsPerRequest(TURN_SECONDS);
      }
      costs.push(cost);
    }
    return {
      microseconds: summarize(costs.map((cost) => cost[against])),
      ratios: Object.fromEntries(
        names.map((name) => [name, summarize(costs.map((cost) => cost[name] / cost[against]))]),
      ),
    };
  } finally {
    for (const server of servers) server.stop();
    rmSync(folder, { recursive: true });
  }
}

module.exports = { compare };
