import { expect } from 'chai';
import { version } from '../../package.json';
import { ROOT } from '../support/files';
import { listen } from '../support/http';
import { expectRefusal, lapiv, moduleOf, project } from './support';

const ROUTER = "createApiRouter().lapiv((route) => route.get('/a', () => {}))";
const ESM = `import { createApiRouter } from 'express-lapiv'; export const apiRouter = ${ROUTER};`;

describe('the lapiv command', () => {
  it('prints its help and its version', () => {
    expect(lapiv(ROOT, '--version')).to.include({ status: 0, stdout: `${version}\n` });
    expect(lapiv(ROOT, 'check', '--help').stdout).to.include('lapiv retire <module> <version>');
    expect(lapiv(ROOT)).to.include({ status: 2, stdout: '' });
  });

  const modules = {
    CommonJS: ['api.js', moduleOf(ROUTER)],
    'another export': ['api.js', `${moduleOf('1')} exports.shop = ${ROUTER};`, '--export', 'shop'],
    'a default export': [
      'api.mjs',
      ESM.replace('const apiRouter =', 'default'),
      '--export',
      'default',
    ],
    'a default export without a flag': ['api.mjs', ESM.replace('const apiRouter =', 'default')],
    'a router that is module.exports': ['api.js', `${moduleOf('1')} module.exports = ${ROUTER};`],
    'ESM with a top-level await': ['api.mjs', `await 1; ${ESM}`],
    'TypeScript through --require': [
      'api.ts',
      `enum Kind { A } ${ESM}`,
      '--require',
      '@swc-node/register',
    ],
    'TypeScript through --import': [
      'api.mts',
      `enum Kind { A } ${ESM}`,
      '--import',
      '@swc-node/register/esm-register',
    ],
    'a module that prints, and leaves a server and a timer open': [
      'api.js',
      moduleOf(
        ROUTER,
        "console.log('up'); setInterval(handler, 1000); require('node:http').createServer().listen(0, '127.0.0.1');",
      ),
    ],
  };
  for (const [kind, [name, source, ...flags]] of Object.entries(modules)) {
    it(`loads ${kind}`, () => {
      const { status, stdout, stderr } = lapiv(
        project({ [name]: source, 'tsconfig.json': '{}' }),
        'routes',
        name,
        '--json',
        ...flags,
      );
      expect(status, stderr).to.equal(0);
      expect(JSON.parse(stdout)[0].path).to.equal('/a');
    });
  }

  it('loads an app whose port is taken', async () => {
    const { port } = new URL(await listen(() => {}));
    const source = moduleOf(ROUTER, `require('node:http').createServer().listen(${port});`);
    expect(lapiv(project({ 'api.js': source }), 'routes', 'api.js')).to.include({
      status: 0,
      stderr: '',
    });
  });

  const refusals = [
    ['no command rotues', 'rotues', 'api.js'],
    ['--jsno', 'routes', 'api.js', '--jsno'],
    ['no flag --strict', 'routes', 'api.js', '--strict'],
    ['<from> <to>', 'diff', 'api.js', '1'],
    ['--out', 'openapi', 'api.js'],
    ["no version '9'", 'diff', 'api.js', '1', '9'],
    ['newest', 'retire', 'api.js', '1'],
    ['Pass --export apiRouter', 'routes', 'api.js', '--export', 'shop'],
    ['Cannot load nowhere.js', 'routes', 'nowhere.js'],
    ['Cannot load no-loader', 'routes', 'api.js', '--import', 'no-loader'],
    ['no database', 'routes', 'throws.js'],
    ['ended before', 'check', 'exits.js'],
    ['ended before', 'check', 'hangs.mjs'],
  ];
  for (const [text, ...args] of refusals) {
    it(`exits with 2 and one line for: ${args.join(' ')}`, () => {
      const files = {
        'api.js': moduleOf(ROUTER),
        'throws.js': "throw new Error('no database\\nat all')",
        'exits.js': 'process.exit(0)',
        'hangs.mjs': 'await new Promise(() => {})',
      };
      expectRefusal(lapiv(project(files), ...args), text);
    });
  }
});
