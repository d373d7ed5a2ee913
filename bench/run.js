// npm run bench -- [part…] [--rounds <n>] [--save]

const { spawnSync } = require('node:child_process');
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const os = require('node:os');
const { join } = require('node:path');
const { parseArgs } = require('node:util');
const { requireFromRoot } = require('./apps/shape');
const { drawChart } = require('./chart');
const { measureCheck } = require('./measure/check');
const { measureParsing } = require('./measure/parsing');
const { compare } = require('./measure/requests');
const { measureStartUp } = require('./measure/start-up');
const { LABELS, TABLES } = require('./report');

const SIZES = [
  [20, 3],
  [500, 10],
  [2000, 25],
];

const FEATURES = [
  ['lapiv-deprecated', 'A deprecated version', 'lapiv', 'a current one'],
  [
    'decorated-versioned',
    'A versioned decorated action',
    'decorated-plain',
    'plain `useExpressServer`',
  ],
  ['list-100-changed', '100 items through five field changes', 'list-100', 'the same without them'],
  [
    'list-1000-changed',
    '1,000 items through five field changes',
    'list-100-changed',
    '100 items through them',
  ],
  ['baseline-dictionary', 'The one-route app in dictionary mode', 'baseline', 'the one-route app'],
  [
    'lapiv',
    'express-lapiv at 20 × 3',
    'baseline-dictionary',
    'the one-route app in dictionary mode',
  ],
];

const PARTS = {
  async dispatch(rounds) {
    const results = [];
    for (const size of SIZES)
      results.push({ size, ...(await compare(Object.keys(LABELS), 'baseline', size, rounds)) });
    return results;
  },
  async features(rounds) {
    const results = [];
    for (const [name, label, other, against] of FEATURES) {
      const { ratios } = await compare([name], other, SIZES[0], rounds);
      results.push({ label, against, ratio: ratios[name] });
    }
    return results;
  },
  startup: () => [200, 2000, 20_000].map((routes) => measureStartUp(routes, 25)),
  check: measureCheck,
  parsing: measureParsing,
};

/** Updates the results file, and what is drawn from it in the docs. */
async function save(fresh) {
  const file = join(__dirname, 'results.json');
  const results = { ...(existsSync(file) && JSON.parse(readFileSync(file, 'utf8'))), ...fresh };
  writeFileSync(file, `${JSON.stringify(results, undefined, 2)}\n`);
  if (results.dispatch)
    writeFileSync(join(__dirname, '../docs/benchmark.svg'), drawChart(results.dispatch));

  const filepath = join(__dirname, '../docs/performance.md');
  const page = readFileSync(filepath, 'utf8').replace(
    /<!-- (\w+) -->.*?<!-- end -->/gs,
    (block, part) =>
      part in results
        ? `<!-- ${part} -->\n\n${TABLES[part](results[part])}\n\n<!-- end -->`
        : block,
  );
  writeFileSync(filepath, await requireFromRoot('prettier').format(page, { filepath }));
}

async function main() {
  const options = { rounds: { type: 'string', default: '15' }, save: { type: 'boolean' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const rounds = Number(values.rounds);
  const unknown = positionals.find((part) => !Object.hasOwn(PARTS, part));
  if (unknown)
    throw new Error(`There is no part ${unknown}. Use: ${Object.keys(PARTS).join(', ')}.`);
  if (!(rounds >= 1 && rounds <= 100)) throw new Error('--rounds takes a number from 1 to 100.');
  if (spawnSync('wrk', ['--version']).error)
    throw new Error('wrk is missing. Install it: apt-get install wrk');

  const express = requireFromRoot('express/package.json').version;
  const results = {
    machine: `Node ${process.versions.node}, Express ${express}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${rounds} rounds.`,
  };
  console.log(results.machine);
  for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
    results[part] = await PARTS[part](rounds);
    console.log(`\n${TABLES[part](results[part])}`);
  }
  if (values.save) await save(results);
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
