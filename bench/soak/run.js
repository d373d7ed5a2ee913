// npm run soak -- [requests]

const assert = require('node:assert/strict');
const { fork } = require('node:child_process');
const { once } = require('node:events');
const http = require('node:http');
const { text } = require('node:stream/consumers');
const { setTimeout: delay } = require('node:timers/promises');
const { exchangeNumber } = require('./traffic');

const TOTAL = Number(process.argv[2] ?? 1_000_000);
const CONNECTIONS = 32;
const STAGES = 10;
const MAX_MINUTES = 30;
const MAX_HEAP_GROWTH_MB = 2;

const agent = new http.Agent({ keepAlive: true });

async function hangUp(port, { body, hangUp: moment, ...options }) {
  const request = http
    .request({ host: '127.0.0.1', port, agent: false, ...options })
    .on('error', () => {});
  if (moment === 'body') {
    await new Promise((resolve) => request.write(body, resolve));
    await delay(2);
  } else {
    const [response] = await once(request.end(), 'response');
    await once(
      response.on('error', () => {}),
      'data',
    );
  }
  request.destroy();
}

async function exchange(port, { body, ...options }, expected) {
  const [response] = await once(
    http.request({ host: '127.0.0.1', port, agent, ...options }).end(body),
    'response',
  );
  const content = await text(response);
  const version = response.headers['x-api-version'];
  const actual = {
    status: response.statusCode,
    ...(version && { version: Number(version) }),
    ...(expected.code && { code: JSON.parse(content).code }),
    ...(expected.body && { body: JSON.parse(content) }),
  };
  assert.deepEqual(actual, expected, `${JSON.stringify(options)} got ${JSON.stringify(actual)}`);
}

async function main() {
  assert.ok(
    TOTAL >= 1000 && TOTAL <= 10_000_000,
    'Give a number of requests from 1,000 to 10,000,000.',
  );
  setTimeout(
    () => assert.fail(`Not done after ${MAX_MINUTES} minutes.`),
    MAX_MINUTES * 60_000,
  ).unref();
  const server = fork(require.resolve('./server'), { execArgv: ['--expose-gc'] });
  const [{ port }] = await once(server, 'message');

  let sent = 0;
  let hangUps = 0;
  const heaps = [];
  for (let stage = 1; stage <= STAGES; stage++) {
    const work = async () => {
      while (sent < (TOTAL * stage) / STAGES) {
        const [request, expected] = exchangeNumber(sent++);
        if (request.hangUp) hangUps++;
        await (request.hangUp ? hangUp(port, request) : exchange(port, request, expected));
      }
    };
    await Promise.all(Array.from({ length: CONNECTIONS }, work));
    await delay(500);
    server.send('health');
    const [{ heapMegabytes, events, ...faults }] = await once(server, 'message');
    console.log(
      `${sent} requests, ${hangUps} hang-ups, ${events} events, heap ${heapMegabytes.toFixed(1)} MB`,
    );
    assert.deepEqual(faults, { serverErrors: 0, unhandledRejections: 0, openStreams: 0 });
    heaps.push(heapMegabytes);
  }
  // The first stage warms up the compiler.
  assert.ok(heaps.at(-1) - heaps[1] < MAX_HEAP_GROWTH_MB, 'The heap has grown.');
  console.log('No wrong reply, no 5xx, no unhandled rejection, no open stream, and a flat heap.');
  server.disconnect();
  agent.destroy();
}

main();
