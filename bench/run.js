// npm run bench -- [part…] [--rounds <n>] [--beside <git ref or built folder>] [--no-save]
//
// Each file in parts/ exports measure({ rounds, beside }), which gives plain data, and table(data),
// which gives Markdown. The data goes into results.json, and the table between <!-- its name --> and
// <!-- end --> in docs/performance.md.

const { readdirSync, readFileSync, writeFileSync } = require('node:fs');
const os = require('node:os');
const { basename, join } = require('node:path');
const { parseArgs } = require('node:util');
const { requireFromRoot } = require('./apps/shape');
const { prepareBuild } = require('./measure/other-build');

const DOCS = join(__dirname, '../docs');
const PAGE = join(DOCS, 'performance.md');
const RESULTS = join(__dirname, 'results.json');
const PARTS = readdirSync(join(__dirname, 'parts')).map((file) => basename(file, '.js'));

const placeOf = (name) => new RegExp(`(?<=<!-- ${name} -->).*?(?=<!-- end -->)`, 's');

function readArguments() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rounds: { type: 'string', default: '20' },
      beside: { type: 'string' },
      save: { type: 'boolean', default: true },
    },
    allowNegative: true,
  });
  const rounds = Number(values.rounds);
  if (!Number.isInteger(rounds) || rounds < 1 || rounds > 100)
    throw new Error('--rounds takes a whole number from 1 to 100.');

  const names = positionals.length > 0 ? positionals : PARTS;
  for (const name of names) {
    if (!PARTS.includes(name))
      throw new Error(`There is no part ${name}. Use: ${PARTS.join(', ')}.`);
    if (values.save && !placeOf(name).test(readFileSync(PAGE, 'utf8')))
      throw new Error(`Add <!-- ${name} --> and <!-- end --> to docs/performance.md.`);
  }
  return { ...values, rounds, names };
}

function describeMachine() {
  const express = requireFromRoot('express/package.json').version;
  const cores = `${os.availableParallelism()} cores of ${os.cpus()[0].model}`;
  return `Node ${process.versions.node}, Express ${express}, ${cores}`;
}

async function writeFormatted(filepath, text) {
  const prettier = requireFromRoot('prettier');
  const options = await prettier.resolveConfig(filepath);
  writeFileSync(filepath, await prettier.format(text, { ...options, filepath }));
}

async function save(name, part, machine, data) {
  const results = { ...JSON.parse(readFileSync(RESULTS, 'utf8')), [name]: { machine, data } };
  await writeFormatted(RESULTS, JSON.stringify(results));
  if (part.chart) writeFileSync(join(DOCS, part.chart.file), part.chart.draw(data));
  const text = `\n\n${part.table(data)}\n\n_${machine}._\n\n`;
  await writeFormatted(
    PAGE,
    readFileSync(PAGE, 'utf8').replace(placeOf(name), () => text),
  );
}

async function main() {
  const settings = readArguments();
  const beside = settings.beside === undefined ? undefined : prepareBuild(settings.beside);
  const machine = describeMachine();
  console.log(machine);

  for (const name of settings.names) {
    // A part that fails costs only its own table.
    try {
      const part = require(`./parts/${name}`);
      const start = performance.now();
      const data = await part.measure({ rounds: settings.rounds, beside });
      const seconds = Math.round((performance.now() - start) / 1000);
      console.log(`\n${name} (${seconds} s)\n\n${part.table(data)}`);
      if (settings.save) await save(name, part, machine, data);
    } catch (error) {
      console.error(`\n${name} failed:`, error);
      process.exitCode = 1;
    }
  }
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
