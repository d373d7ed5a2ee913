import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import manifest from '../../package.json';
import { ROOT, temporaryFolder } from '../support/files';
import { run } from './support';

const OPTIONAL_PEERS = Object.keys(manifest.peerDependenciesMeta).filter((name) => name[0] !== '@');
const REQUIRE = `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);`;

function install(folder, packages) {
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  for (const name of packages)
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
}

/** Bundles an app in a project that has these peers, and runs the bundle in another folder. */
function repliesOf(app, { peers = [], beside = [], ...options }) {
  const project = temporaryFolder();
  cpSync(join(ROOT, 'test/fixtures/bundled'), project, { recursive: true });
  // A copy, since through a link it would find all of this project's packages.
  for (const name of ['dist', 'package.json'])
    cpSync(join(ROOT, name), join(project, 'node_modules/express-lapiv', name), {
      recursive: true,
    });
  install(project, [...Object.keys(manifest.dependencies), 'express', 'zod', ...peers]);

  const target = temporaryFolder();
  install(target, beside);
  const outfile = join(target, options.format === 'esm' ? 'app.mjs' : 'app.cjs');
  const { warnings } = buildSync({
    entryPoints: [join(project, app)],
    outfile,
    bundle: true,
    minify: true,
    platform: 'node',
    banner: { js: options.format === 'esm' ? REQUIRE : '' },
    ...options,
  });
  expect(warnings).to.eql([]);
  return JSON.parse(run(target, process.execPath, outfile));
}

for (const format of ['cjs', 'esm']) {
  describe(`a minified ${format} bundle`, () => {
    it('works without the optional peers, and says which one a call needs', () => {
      const [user, parsed, small, skipped, invalid, paths, [, failures]] = repliesOf('plain.mjs', {
        format,
      });
      expect(user).to.eql([200, { name: 'Ada' }]);
      expect(parsed).to.eql(user);
      expect(small[0]).to.equal(413);
      // The route's parser is known without its name, so we parse nothing that it skips.
      expect(skipped[0]).to.equal(415);
      expect([invalid[0], invalid[1].errors[0].path]).to.eql([422, 'name']);
      expect(paths).to.eql([200, ['/v1/parsed', '/v1/skipped', '/v1/small', '/v1/users']]);
      expect(failures[0]).to.match(/^package_missing: .* mark swagger-ui-dist as external/);
      expect(failures[1]).to.match(/^package_missing: .* npm install class-validator$/);
      expect(failures[2]).to.match(/^package_missing: .* npm install routing-controllers$/);
      expect(failures[3]).to.match(/^package_missing: .* npm install ajv/);
    });

    for (const mainFields of [
      ['main', 'module'],
      ['module', 'main'],
    ]) {
      it(`holds one copy of each peer, with the "${mainFields[0]}" builds`, () => {
        const options = { format, mainFields, peers: OPTIONAL_PEERS, external: ['@koa/cors'] };
        const [user, decorated, fields, wrong, ...invalid] = repliesOf('classes.mjs', options);
        expect([user, decorated, fields]).to.eql([
          [200, 'Ada'],
          [200, 'Ada'],
          [200, ['full_name']],
        ]);
        expect(wrong[1].code).to.equal('reply_invalid');
        expect(invalid.map(([status]) => status)).to.eql([422, 400]);
      });
    }

    it('serves the docs page with swagger-ui-dist beside it', () => {
      const external = ['swagger-ui-dist'];
      const [[status, css]] = repliesOf('docs.mjs', { format, external, beside: external });
      expect([status, css.includes('.swagger-ui')]).to.eql([200, true]);
    });
  });
}
