// CPU time per request. Contenders run in their own processes, and take turns under wrk.

const assert = require('node:assert/strict');
const { execFile, fork, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { promisify } = require('node:util');
const { environmentFor } = require('../apps/shape');
const { summarize } = require('./statistics');

const WARM_UP_SECONDS = 3;
const TURN_SECONDS = 1;

class Server {
  #child;
  #died;
  #wrkArguments;

  constructor({ app, name, size = [20, 3], build }) {
    this.title = `${app}.${name}`;
    this.#child = fork(require.resolve('../apps/server'), [app, name, ...size], {
      env: { ...environmentFor(build), NODE_ENV: 'production' },
    });
    this.#died = once(this.#child, 'exit').then(([code]) => {
      throw new Error(`${this.title} exited with ${code}.`);
    });
  }

  /** Checks the reply on every path, and writes wrk's script to the file `script`. */
  async prepare(script) {
    const { port, request } = await this.#answer();
    const { method = 'GET', paths, headers = {}, body, reply } = request;
    const origin = `http://127.0.0.1:${port}`;
    for (const path of paths) {
      const response = await fetch(origin + path, { method, headers, body });
      assert.deepEqual(await response.json(), reply, `${this.title} ${path}`);
    }

    const quote = JSON.stringify;
    // The stride spreads even a short turn over all paths.
    writeFileSync(
      script,
      `wrk.method = ${quote(method)}
       wrk.body = ${body === undefined ? 'nil' : quote(body)}
       local paths = { ${paths.map((path) => quote(path)).join(', ')} }
       local at = 0
       request = function() at = (at + 37) % #paths return wrk.format(nil, paths[at + 1]) end`,
    );
    const headerFlags = Object.entries(headers).flatMap((header) => ['-H', header.join(': ')]);
    this.#wrkArguments = ['-t1', '-c8', '-s', script, ...headerFlags, origin];
  }

  async microsecondsPerRequest(seconds) {
    const before = await this.#usage();
    const { stdout } = await promisify(execFile)('wrk', [`-d${seconds}s`, ...this.#wrkArguments]);
    assert.doesNotMatch(stdout, /Non-2xx/, this.title);
    const after = await this.#usage();
    return (after.microseconds - before.microseconds) / (after.requests - before.requests);
  }

  stop() {
    this.#child.kill();
  }

  #usage() {
    this.#child.send('usage');
    return this.#answer();
  }

  async #answer() {
    const [message] = await Promise.race([once(this.#child, 'message'), this.#died]);
    return message;
  }
}

/**
 * Gives each contender's µs per request in each round, under its key. It takes `rounds` + 3 seconds
 * for each. A contender is `{ app, name, size?, build? }`: the export `name` of the file `app` in
 * apps/, for an API of `[routes, versions]`, on this build of the package or on `beside`.
 */
async function measureCosts(contenders, rounds) {
  if (spawnSync('wrk', ['--version']).error)
    throw new Error('wrk is missing. Install it: apt-get install wrk');
  const folder = mkdtempSync(join(tmpdir(), 'lapiv-bench-'));
  const servers = [];
  try {
    for (const contender of Object.values(contenders)) {
      servers.push(new Server(contender));
      await servers.at(-1).prepare(join(folder, `${servers.length}.lua`));
    }
    for (const server of servers) await server.microsecondsPerRequest(WARM_UP_SECONDS);

    const costs = servers.map(() => []);
    for (let round = 0; round < rounds; round++) {
      // Each round starts with another contender, so that none is always the first or the last.
      for (const turn of servers.keys()) {
        const at = (round + turn) % servers.length;
        costs[at].push(await servers[at].microsecondsPerRequest(TURN_SECONDS));
      }
    }
    return Object.fromEntries(Object.keys(contenders).map((key, at) => [key, costs[at]]));
  } finally {
    for (const server of servers) server.stop();
    rmSync(folder, { recursive: true });
  }
}

/** One contender's cost as a multiple of another's in the same round. */
function ratioOf(costs, against) {
  return summarize(costs.map((cost, round) => cost / against[round]));
}

module.exports = { measureCosts, ratioOf };
