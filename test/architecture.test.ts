import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { ROOT, temporaryFolder } from './support/files';

/** Each cycle of imports in a folder, as `a.ts > b.ts > a.ts`. Imports of types count too. */
function cyclesIn(folder) {
  const importsOf = (file) =>
    ts
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => join(dirname(file), `${fileName}.ts`));
  const cycles = [];
  const done = new Set();
  const follow = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file]);
    else if (!done.has(file)) {
      for (const imported of importsOf(file)) follow(imported, [...path, file]);
      done.add(file);
    }
  };
  for (const name of readdirSync(folder, { recursive: true }).sort())
    if (name.endsWith('.ts')) follow(join(folder, name), []);
  return cycles.map((cycle) => cycle.map((file) => relative(folder, file)).join(' > '));
}

/** The packages that a new process loads for a built entry, besides Express and what that needs. */
function packagesLoadedBy(entry) {
  const program = `
    require('express');
    const before = new Set(Object.keys(require.cache));
    require('./dist/${entry}');
    console.log(Object.keys(require.cache).filter((file) => !before.has(file)).join('\\n'));`;
  const files = execFileSync(process.execPath, ['-e', program], { cwd: ROOT, encoding: 'utf8' });
  const names = [
    ...files.replaceAll('\\', '/').matchAll(/.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/g),
  ];
  return [...new Set(names.map(([, name]) => name))];
}

describe('the imports of src/', () => {
  it('have no cycle', () => {
    expect(cyclesIn(join(ROOT, 'src'))).to.eql([]);
  });

  it('are read by a check that finds a cycle', () => {
    const folder = temporaryFolder({
      'a.ts': "import { b } from './b';",
      'b.ts': "export { c } from './c';",
      'c.ts': "import type { B } from './b';",
    });
    expect(cyclesIn(folder)).to.eql(['b.ts > c.ts > b.ts']);
  });

  const LOADED = {
    'index.js': ['on-headers', 'semver'],
    'openapi/index.js': [],
    'routing-controllers/index.js': ['on-headers', 'semver'],
  };
  for (const [entry, packages] of Object.entries(LOADED)) {
    it(`load only small dependencies for ${entry}, and no optional peer`, () => {
      expect(packagesLoadedBy(entry)).to.have.members(packages);
    });
  }
});

describe('the pages for contributors', () => {
  const PAGES = { 'docs/architecture.md': 'src', 'CONTRIBUTING.md': '.' };
  for (const [page, folder] of Object.entries(PAGES)) {
    it(`name only files and folders that exist, in ${page}`, () => {
      const text = readFileSync(join(ROOT, page), 'utf8');
      const paths = text.match(/(?<=[` ])(?:[a-z-]+\/)+(?:[\w.-]+\.ts\b|(?=`))/g);
      expect(paths).to.have.length.above(10);
      const exists = (path) => [folder, '.'].some((start) => existsSync(join(ROOT, start, path)));
      expect(paths.filter((path) => !exists(path))).to.eql([]);
    });
  }
});
