import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT, temporaryFolder } from '../support/files';
import { run } from './support';

function consumer(...packages) {
  const folder = temporaryFolder({ 'package.json': '{ "private": true }' });
  cpSync(join(ROOT, 'test/fixtures/consumer'), folder, { recursive: true });
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
  return folder;
}

const TSC = join(ROOT, 'node_modules/.bin/tsc');
const TSC_OPTIONS = ['--strict', '--target', 'es2022', '--module', 'nodenext', '--types', 'node'];
const tsc = (folder, ...args) => run(folder, TSC, ...TSC_OPTIONS, ...args);

describe('the installed package', () => {
  let packed;
  let tarball;
  before(() => {
    packed = mkdtempSync(join(tmpdir(), 'lapiv-'));
    run(ROOT, 'npm', 'pack', '--pack-destination', packed);
    tarball = join(packed, readdirSync(packed)[0]);
  });
  after(() => rmSync(packed, { recursive: true }));

  it('is clean under publint and attw', () => {
    expect(run(ROOT, 'npx', 'publint', '--strict', tarball)).not.to.match(/Errors|Warnings/);
    expect(run(ROOT, 'npx', 'attw', tarball)).to.include('No problems found');
  });

  for (const major of [4, 5]) {
    it(`works beside nothing but Express ${major}, from require, import and the command line`, () => {
      const folder = consumer(tarball, `express@${major}`);
      expect(existsSync(join(folder, 'node_modules/class-validator'))).to.equal(false);
      expect(run(folder, process.execPath, '-e', "require('./serve.cjs').ask()")).to.equal(
        'served as 2\n',
      );
      expect(run(folder, process.execPath, 'import.mjs')).to.equal('served as 2\n');
      expect(run(folder, 'npx', '--no', 'lapiv', 'routes', 'serve.cjs')).to.include('users.index');
    });

    it(`has types that catch mistakes, with those of Express ${major}`, () => {
      const folder = consumer(
        tarball,
        `express@${major}`,
        `@types/express@${major}`,
        '@types/node@20',
      );
      expect(tsc(folder, '--noEmit', '--experimentalDecorators', 'types.ts')).to.equal('');
      tsc(folder, 'standard-decorators.ts');
      expect(run(folder, process.execPath, 'standard-decorators.js')).to.equal('inherited\n');
    });
  }

  for (const major of [4, 5]) {
    it(`types an action() from its schemas, and names a mistake in one line, with Express ${major}`, () => {
      const folder = consumer(
        tarball,
        `express@${major}`,
        `@types/express@${major}`,
        '@types/node@20',
        'zod@4',
        'valibot@1',
        'class-validator@0.14',
      );
      const options = ['--noEmit', '--experimentalDecorators', '--skipLibCheck'];
      expect(tsc(folder, ...options, '--declaration', 'actions.ts')).to.equal('');

      const { stdout } = spawnSync(TSC, [...TSC_OPTIONS, ...options, 'mistakes.ts'], {
        cwd: folder,
        encoding: 'utf8',
      });
      const errors = stdout.trimEnd().split('\n');
      const expected = readFileSync(join(folder, 'mistakes.ts'), 'utf8')
        .split('\n')
        .flatMap((line, at) =>
          [...line.matchAll(/; \/\/ (.+)/g)].map(([, words]) => [at + 1, words]),
        );
      expect(errors, stdout).to.have.length(expected.length);
      for (const [at, [line, words]] of expected.entries())
        expect(errors[at]).to.include(`mistakes.ts(${line},`).and.include(words);
    });
  }

  it('has no any in its types', () => {
    const declarations = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((name) =>
      name.endsWith('.d.ts'),
    );
    const codeOf = (name) =>
      readFileSync(join(ROOT, 'dist', name), 'utf8').replace(/\/\*.*?\*\/|'any'/gs, '');
    expect(declarations).to.include('index.d.ts');
    expect(declarations.filter((name) => /\bany\b/.test(codeOf(name)))).to.eql([]);
  });

  it('builds itself when it comes from a git URL', () => {
    // A repository of the working tree, which need not be a checkout.
    const repository = temporaryFolder();
    cpSync(ROOT, repository, {
      recursive: true,
      filter: (path) => !/\/(?:node_modules|dist|\.git)$/.test(path),
    });
    run(repository, 'git', 'init', '--quiet');
    run(repository, 'git', 'add', '.');
    run(
      repository,
      'git',
      '-c',
      'user.name=Test',
      '-c',
      'user.email=test@example.com',
      'commit',
      '--quiet',
      '--message',
      'Test',
    );
    const folder = consumer(`git+file://${repository}`, 'express');
    expect(run(folder, process.execPath, '-e', "require('./serve.cjs').ask()")).to.equal(
      'served as 2\n',
    );
  });
});
