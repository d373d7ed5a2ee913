// CPU time per request. Contenders run in their own processes, and take turns under wrk.

const assert = require('node:assert/strict');
const { fork, spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { setTimeout: delay } = require('node:timers/promises');
const { environmentFor } = require('../apps/shape');
const { summarize } = require('./statistics');

// V8 goes on compiling for tens of thousands of requests, and that counts as the server's time.
const WARM_UP_ROUNDS = 5;
// A machine's speed drifts from second to second. Short turns give all contenders the same drift.
const TURNS_IN_A_ROUND = 10;
const TURN_MILLISECONDS = 100;
const [LOAD_CORE, SERVER_CORE] = [0, 1];

/**
 * Left to the scheduler, two copies of one app can differ by a tenth. Where there is no taskset,
 * as on macOS, or no such core, nothing is pinned, and the control row shows the effect.
 */
function pinToCore(child, core) {
  spawnSync('taskset', ['--all-tasks', '--cpu-list', '--pid', core, child.pid]);
  return child;
}

class Server {
  #child;
  #died;
  #wrkArguments;
  #wrk;
  #usage;
  #usageBefore = { microseconds: 0, requests: 0 };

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
    pinToCore(this.#child, SERVER_CORE);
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
       request = function() at = (at + 37) % #paths return wrk.format(nil, paths[at + 1]) end
       response = function(status) if status >= 300 then os.exit(1) end end`,
    );
    const headerFlags = Object.entries(headers).flatMap((header) => ['-H', header.join(': ')]);
    this.#wrkArguments = ['-t1', '-c8', '-s', script, ...headerFlags, origin];
  }

  /** wrk is paused between turns, and so keeps its connections. */
  async takeTurn() {
    this.#wrk ??= pinToCore(
      spawn('wrk', ['-d1h', ...this.#wrkArguments], { stdio: ['ignore', 'ignore', 'inherit'] }),
      LOAD_CORE,
    );
    this.#wrk.kill('SIGCONT');
    await delay(TURN_MILLISECONDS);
    this.#wrk.kill('SIGSTOP');
    // The answer comes after those to the requests that are under way.
    this.#child.send('usage');
    this.#usage = await this.#answer();
  }

  /** The µs per request since the last call. */
  endRound() {
    const [before, after] = [this.#usageBefore, this.#usage];
    this.#usageBefore = after;
    assert.equal(this.#wrk.exitCode, null, `${this.title} answered with an error.`);
    assert.ok(after.requests > before.requests, `${this.title} served no request.`);
    return (after.microseconds - before.microseconds) / (after.requests - before.requests);
  }

  stop() {
    this.#wrk?.kill('SIGKILL');
    this.#child.kill();
  }

  async #answer() {
    const [message] = await Promise.race([once(this.#child, 'message'), this.#died]);
    return message;
  }
}

async function runRound(servers) {
  for (let turn = 0; turn < TURNS_IN_A_ROUND; turn++) {
    // Always in one order, so that every contender has rested for the same time.
    for (const server of servers) await server.takeTurn();
  }
  return servers.map((server) => server.endRound());
}

/**
 * Gives each contender's µs per request in each round, under its key. It takes `rounds` + 5 seconds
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
    const costs = [];
    for (let round = 0; round < WARM_UP_ROUNDS + rounds; round++)
      costs.push(await runRound(servers));

    const measured = costs.slice(WARM_UP_ROUNDS);
    return Object.fromEntries(
      Object.keys(contenders).map((key, at) => [key, measured.map((round) => round[at])]),
    );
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
