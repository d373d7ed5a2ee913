import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect } from 'chai';
import { figure, markdownTable, sizeLabel } from '../bench/tables';
import * as root from '../src';
import { parseLock } from '../src/contract/lock/read';
import * as openApi from '../src/openapi';
import * as routingControllers from '../src/routing-controllers';
import { lapiv, project } from './cli/support';
import { ROOT } from './support/files';
import { freePort } from './support/http';
import { cleanUps } from './support/setup.cjs';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const blocksOf = (page, language) =>
  read(page).match(new RegExp(`(?<=^\`\`\`${language}\n).*?(?=^\`\`\`$)`, 'gms'));
const blockOf = (page, language) => blocksOf(page, language)[0];
const MANUAL = readdirSync(join(ROOT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

describe('the docs', () => {
  it("have an app that answers as the README's curl lines say", async () => {
    const port = await freePort();
    const [api, server] = blocksOf('README.md', 'js');
    const app = spawn(process.execPath, ['app.mjs'], {
      cwd: project({ 'api.mjs': api, 'app.mjs': server.replace('3000', port) }),
      stdio: 'inherit',
    });
    cleanUps.push(() => app.kill());
    const origin = `http://127.0.0.1:${port}`;
    while (app.exitCode === null && !(await fetch(origin).catch(() => false))) await delay(50);

    const lines = [...blockOf('README.md', 'console').matchAll(/curl localhost:3000(\S+)\n(.*)/g)];
    expect(lines).to.have.length(2);
    for (const [, path, expected] of lines)
      expect(await (await fetch(origin + path)).text()).to.equal(expected);
  });

  it('have the figures of bench/results.json in the README', () => {
    const { machine, data } = JSON.parse(read('bench/results.json')).dispatch;
    const rowOf = (label) => [
      label,
      ...data.map(({ ratios }) => figure(ratios.find((each) => each.label === label).ratio.median)),
    ];
    const table = markdownTable(
      ['Routes × versions', ...data.map(({ size }) => sizeLabel(size))],
      ['**express-lapiv**', 'An Express router per version'].map(rowOf),
    );
    const expected = `${table}\n\nMeasured with \`npm run bench\` on ${machine}.`;
    const withoutPadding = read('README.md').replace(/ +/g, ' ').replace(/-{3,}/g, '---');
    if (!withoutPadding.includes(expected))
      expect.fail(`Write this under "Speed" in README.md, and run Prettier:\n\n${expected}\n`);
  });

  it("show the example's real route table", () => {
    expect(
      lapiv(ROOT, 'routes', 'example/api.ts', '--require', '@swc-node/register').stdout,
    ).to.equal(blockOf('docs/cli.md', 'text'));
  });

  it('show a lock file that opens', () => {
    expect(
      parseLock(blockOf('docs/lock-file.md', 'json')).versions.map(
        ({ routes }) => routes.get('GET /users')?.from,
      ),
    ).to.eql(['1', '2', undefined]);
  });

  it('have an entry for each error code and warning, and for no other', () => {
    const source = read('src/errors/api-error.ts') + read('src/errors/config-error.ts');
    const codes = source.match(/(?<=^ {2}\| ')\w+/gm);
    expect(codes).to.include.members(['version_missing', 'option_unknown']);
    const warnings = readdirSync(join(ROOT, 'src'), { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .flatMap((name) => read(`src/${name}`).match(/(?<=')LAPIV_\w+/g) ?? []);
    expect(read('docs/errors.md').match(/(?<=^\| `)\w+/gm)).to.have.members([
      ...codes,
      ...warnings,
    ]);
  });

  it('name each export, and each option of createApiRouter() on its page', () => {
    const manual = MANUAL.map(read).join();
    for (const name of Object.keys({ ...root, ...openApi, ...routingControllers }))
      expect(manual).to.match(new RegExp(`[\`@ ]${name}\\b`), name);

    const [declaration] = /interface ApiRouterOptions.*?^}/ms.exec(read('src/router/options.ts'));
    const options = declaration.match(/(?<=^ {2}readonly )\w+/gm);
    expect(options).to.include.members(['driver', 'legacyHeaders']);
    for (const name of options) expect(read('docs/options.md')).to.include(`\`${name}\``);
  });

  it('list each page in the README, and link only to what exists', () => {
    for (const page of MANUAL) expect(read('README.md')).to.include(`(${page})`);
    for (const page of ['README.md', 'CONTRIBUTING.md', ...MANUAL]) {
      for (const [, file, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
        const target = file ? join(dirname(page), file) : page;
        expect(existsSync(join(ROOT, target)), `${page}: ${file}`).to.equal(true);
        if (!anchor) continue;
        const anchors = read(target)
          .match(/(?<=^#+ ).*/gm)
          .map((heading) =>
            heading
              .toLowerCase()
              .replace(/[^\w -]/g, '')
              .replaceAll(' ', '-'),
          );
        expect(anchors, `${page}: ${file}`).to.include(anchor);
      }
    }
  });
});
