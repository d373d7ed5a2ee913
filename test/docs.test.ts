import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect } from 'chai';
import { parseLock } from '../src/contract/lock/read';
import { lapiv, project } from './cli/support';
import { ROOT } from './support/files';
import { freePort } from './support/http';
import { cleanUps } from './support/setup.cjs';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const blockOf = (page, language) =>
  new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(read(page))[1];
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

describe('the docs', () => {
  it("have an app that answers as the README's curl lines say", async () => {
    const port = await freePort();
    const app = spawn(process.execPath, ['app.mjs'], {
      cwd: project({ 'app.mjs': blockOf('README.md', 'js') }),
      env: { ...process.env, PORT: port },
      stdio: 'inherit',
    });
    cleanUps.push(() => app.kill());
    const origin = `http://127.0.0.1:${port}`;
    while (app.exitCode === null && !(await fetch(origin).catch(() => false))) await delay(50);

    const lines = [...blockOf('README.md', 'sh').matchAll(/curl localhost:3000(\S+) +# (.*)/g)];
    expect(lines).to.have.length(3);
    for (const [, path, expected] of lines)
      expect(await (await fetch(origin + path)).text()).to.equal(expected);
  });

  it("show the example's real route table", () => {
    expect(
      lapiv(ROOT, 'routes', 'example/api.ts', '--require', '@swc-node/register').stdout,
    ).to.equal(blockOf('README.md', 'text'));
  });

  it('show a lock file that opens', () => {
    expect(
      parseLock(blockOf('docs/lock-file.md', 'json')).versions.map(
        ({ routes }) => routes.get('GET /users')?.from,
      ),
    ).to.eql(['1', '2', undefined]);
  });

  it('have an entry for each error code, and for no other', () => {
    const source = read('src/errors/api-error.ts') + read('src/errors/config-error.ts');
    const codes = source.match(/(?<=^ {2}\| ')\w+/gm);
    expect(codes).to.include.members(['version_missing', 'option_unknown']);
    expect(read('docs/errors.md').match(/(?<=^\| `)\w+/gm)).to.have.members(codes);
  });

  it('list each page in the README, and link only to what exists', () => {
    for (const page of PAGES) {
      if (page !== 'README.md') expect(read('README.md')).to.include(`(${page})`);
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
