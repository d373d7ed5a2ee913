import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT, temporaryFolder } from '../support/files';
import { freePort } from '../support/http';
import { printed, run, start } from './support';

const ENV = {
  ...process.env,
  NO_COLOR: '1',
  no_proxy: '*',
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
};

/** Does what a reader does with each kind of code block. A block's first line names its file. */
class Reader {
  server;
  serverOutput = '';
  commands = 0;

  constructor(readonly folder) {}

  sh(text) {
    const { status, stderr } = this.shell(`set -e\n${text}`);
    expect(status, stderr).to.equal(0);
  }

  async js(text) {
    await this.save(/^\/\/ (\S+)/.exec(text)[1], text);
  }

  async diff(text) {
    const [heading, name] = /^ \/\/ (\S+)\n/.exec(text);
    let source = readFileSync(join(this.folder, name), 'utf8');
    for (const hunk of text.slice(heading.length).split(' …\n')) {
      const [before, after] = [/^\+.*\n/gm, /^-.*\n/gm].map((otherSide) =>
        hunk.replace(otherSide, '').replace(/^./gm, ''),
      );
      expect(source.split(before), `${name} has once:\n${before}`).to.have.length(2);
      source = source.replace(before, () => after);
    }
    await this.save(name, source);
  }

  async console(text) {
    for (const [, command, shown] of text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      if (command.startsWith('curl')) await this.serve();
      const { status, stdout, stderr } = this.shell(command);
      expect(stdout.replaceAll('\r', '').trimEnd(), `${command}\n${stderr}`).to.equal(
        shown.trimEnd(),
      );
      expect(status, command).to.equal(shown.startsWith('Changed in a locked version') ? 1 : 0);
      this.commands++;
    }
  }

  /** What the server prints. */
  async text(text) {
    while (!this.serverOutput.endsWith('\n')) await once(this.server.stdout, 'data');
    expect(this.serverOutput).to.equal(text);
  }

  shell(script) {
    return spawnSync('sh', ['-c', script], { cwd: this.folder, env: ENV, encoding: 'utf8' });
  }

  /** Ends the server too. In place of `node --watch`, the next request starts a new one. */
  async save(name, text) {
    writeFileSync(join(this.folder, name), text);
    if (!this.server) return;
    this.server.stdin.end();
    await once(this.server, 'exit');
    this.server = undefined;
  }

  async serve() {
    if (this.server) return;
    const script = "import('./app.mjs'); process.stdin.on('end', process.exit).resume()";
    this.server = start(process.execPath, ['-e', script], {
      cwd: this.folder,
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    await printed(this.server, /Listening\n/);
    this.serverOutput = '';
    this.server.stdout.on('data', (chunk) => (this.serverOutput += chunk));
  }
}

/** Follows the code blocks of some Markdown in an empty folder beside the tarball, on a free port. */
async function follow(markdown) {
  const parent = temporaryFolder();
  run(ROOT, 'npm', 'pack', '--ignore-scripts', '--pack-destination', parent);
  const reader = new Reader(join(parent, 'app'));
  mkdirSync(reader.folder);

  const steps = markdown.replace(/\b3000\b/g, await freePort());
  for (const [, language, text] of steps.matchAll(/^```(\w+)\n(.*?)^```$/gms))
    await reader[language](text);
  expect(reader.commands).to.equal(steps.match(/^\$ /gm).length);
}

const page = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');

describe('a new user, on the installed package,', () => {
  it('can follow the tutorial, and sees what it shows', () => follow(page('tutorial.md')));

  it('can add versions to an app, as the page on migrating shows', () => {
    const [install] = /^```sh\n.*?^```\n/ms.exec(page('tutorial.md'));
    const [section] = /^## An app without versions.*?^## /ms.exec(page('migrating.md'));
    return follow(install + section);
  });
});
