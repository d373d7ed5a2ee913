import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT, temporaryFolder } from '../support/files';
import { isExpress4 } from '../support/http';

export const MAIN = join(ROOT, 'dist/cli/main.js');

/** Runs the built command, on this run's Express. */
export function lapiv(cwd, ...args) {
  const flags = isExpress4 ? ['-r', join(ROOT, 'test/support/use-express4.cjs')] : [];
  return spawnSync(process.execPath, [...flags, MAIN, ...args], {
    cwd,
    encoding: 'utf8',
    timeout: 50_000,
  });
}

/** A folder with these files, in which the package and its neighbours can be imported. */
export function project(files) {
  const folder = temporaryFolder(files);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/express-lapiv'));
  for (const name of ['express', 'zod', '@swc-node']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  }
  return folder;
}

/** A CommonJS module that exports the value of `expression` as apiRouter. */
export function moduleOf(expression, prelude = '') {
  return `const { createApiRouter, GatewayController, VersionMiddleware, renameField } = require('express-lapiv');
    const handler = () => {};
    ${prelude}
    exports.apiRouter = ${expression};`;
}

export function expectRefusal({ status, stdout, stderr }, text) {
  expect([status, stdout]).to.eql([2, '']);
  expect(stderr)
    .to.match(/^lapiv: .*\n$/)
    .and.include(text);
}
