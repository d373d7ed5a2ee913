// The compiler's time for an app of typed actions, beside the same app with its types written out.

const { execFileSync } = require('node:child_process');
const { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { range } = require('../apps/shape');
const { summarize } = require('../measure/statistics');
const { markdownTable } = require('../tables');

const ROOT = join(__dirname, '../..');
const RESOURCES = 60;
const MOST_ROUNDS = 5;

const ACTIONS = {
  index: { query: 'Filter', returns: 'Page', code: 'list(req.query.page)' },
  store: { body: 'Input', returns: 'Item', code: 'save(req.body)' },
  show: { params: 'Key', returns: 'Item', code: 'find(req.params.id)' },
  update: { params: 'Key', body: 'Input', returns: 'Item', code: 'save(req.body, req.params.id)' },
  destroy: { params: 'Key', returns: 'Key', code: '{ id: req.params.id }' },
};

const fieldsOf = (schemas) =>
  Object.entries(schemas)
    .map(([name, schema]) => `${name}: ${schema}`)
    .join(', ');
const typeOf = (schema) => (schema ? `z.infer<typeof ${schema}>` : 'unknown');

const STYLES = {
  'Decorators, with `req` and the result annotated': (name, { code, returns, ...parts }) => `
    @ValidateRequest({ ${fieldsOf(parts)} })
    @Describe({ returns: ${returns} })
    async ${name}(
      req: Request<${typeOf(parts.params)}, unknown, ${typeOf(parts.body)}, ${typeOf(parts.query)}>,
    ): Promise<${typeOf(returns)}> { return ${code}; }`,
  '`action()`': (name, { code, ...schemas }) => `
    ${name} = action({ ${fieldsOf(schemas)} }, async (req) => { return ${code}; });`,
};

/** Each resource has fields of its own, so that the compiler cannot reuse another's types. */
const resourceFile = (number, style) => `
  import type { Request } from 'express';
  import { action, GatewayController, ValidateRequest } from 'express-lapiv';
  import { Describe } from 'express-lapiv/openapi';
  import { z } from 'zod';

  const Line = z.object({ sku${number}: z.string(), quantity: z.number(), note: z.string().optional() });
  const Input = z.object({
    name${number}: z.string(), status: z.enum(['open', 'paid']), tags: z.array(z.string()),
    address: z.object({ city${number}: z.string(), zip: z.string().nullable() }), lines: z.array(Line),
  });
  const Item = Input.extend({ id: z.number(), createdAt: z.iso.datetime() });
  const Page = z.object({ items: z.array(Item), total: z.number() });
  const Key = z.object({ id: z.coerce.number(), shop${number}: z.string().optional() });
  const Filter = z.object({ page: z.coerce.number().default(1), q${number}: z.string().optional() });

  declare function list(page: number): Promise<${typeOf('Page')}>;
  declare function find(id: number): Promise<${typeOf('Item')}>;
  declare function save(input: ${typeOf('Input')}, id?: number): Promise<${typeOf('Item')}>;

  class Controller {${Object.entries(ACTIONS)
    .map(([name, declared]) => style(name, declared))
    .join('')}
  }
  export class Gateway${number} extends GatewayController { apiControllers = [Controller] as const; }`;

function writeProject(folder, style) {
  const numbers = range(RESOURCES);
  const routes = numbers.flatMap((number) =>
    Object.keys(ACTIONS).map(
      (name) => `route.post('/${number}/${name}/:id', [Gateway${number}, '${name}']);`,
    ),
  );
  const api = [
    "import { createApiRouter } from 'express-lapiv';",
    ...numbers.map((number) => `import { Gateway${number} } from './resource${number}';`),
    `createApiRouter().lapiv((route) => {\n${routes.join('\n')}\n});`,
  ];
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(ROOT, join(folder, 'node_modules/express-lapiv'));
  for (const name of ['@types', 'zod'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  writeFileSync(join(folder, 'api.ts'), api.join('\n'));
  for (const number of numbers)
    writeFileSync(join(folder, `resource${number}.ts`), resourceFile(number, style));
}

/** Throws if the project does not compile. */
function compile(cwd) {
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const flags = '--noEmit --strict --skipLibCheck --experimentalDecorators --extendedDiagnostics';
  const args = `${flags} --module nodenext --types node api.ts`.split(' ');
  const report = execFileSync(process.execPath, [tsc, ...args], { cwd, encoding: 'utf8' });
  const figure = (label) => Number(new RegExp(`^${label}: +([\\d.]+)`, 'm').exec(report)[1]);
  return {
    total: figure('Total time'),
    check: figure('Check time'),
    instantiations: figure('Instantiations'),
  };
}

function measure({ rounds }) {
  const folder = mkdtempSync(join(tmpdir(), 'lapiv-types-'));
  try {
    const projects = Object.entries(STYLES).map(([name, style], at) => {
      const cwd = join(folder, String(at));
      writeProject(cwd, style);
      return { name, cwd, runs: [] };
    });
    for (let round = 0; round < Math.min(rounds, MOST_ROUNDS); round++)
      for (const { cwd, runs } of projects) runs.push(compile(cwd));
    return projects.map(({ name, runs }) => ({
      name,
      total: summarize(runs.map(({ total }) => total)),
      check: summarize(runs.map(({ check }) => check)),
      instantiations: runs[0].instantiations,
    }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function table(projects) {
  const seconds = ({ median, low, high }) =>
    `${median.toFixed(2)} (${low.toFixed(2)}–${high.toFixed(2)})`;
  return markdownTable(
    [
      `${RESOURCES * Object.keys(ACTIONS).length} actions`,
      '`tsc`, s',
      'Of that checking, s',
      'Type instantiations',
    ],
    projects.map(({ name, total, check, instantiations }) => [
      name,
      seconds(total),
      seconds(check),
      instantiations.toLocaleString('en'),
    ]),
  );
}

module.exports = { measure, table };
