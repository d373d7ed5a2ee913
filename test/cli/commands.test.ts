import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { lapiv, moduleOf, project } from './support';

const SHOP = moduleOf(
  `createApiRouter({ versions: { 1: { deprecated: '2026-01-01', sunset: '2999-01-01' }, 2: {}, 3: {} } })
    .lapiv((route) => {
      route.resource('/users', UsersGateway);
      route.get('/tags', TagsGateway);
      route.get('/notes', NotesGateway);
      route.get('/a_b', handler).removedIn(2);
      route.get('/users/me/x', handler).removedIn(2);
      route.get('/users/:id/x', handler).since(2).deprecated({ deprecated: '2026-02-01' });
    })
    .releases({ 'users.index': { '<=1': [renameField('name', 'fullName')], '<=2': [Envelope] } })`,
  `class UsersV1 { index() {} show() {} }
   class UsersV2 { index() {} }
   class UsersGateway extends GatewayController { apiControllers = [UsersV1, UsersV2]; }
   class TagsV1 { handle() {} }
   class TagsGateway extends GatewayController { apiControllers = [TagsV1, class TagsV2 { handle() {} }]; }
   class NotesV1 { handle() {} }
   class NotesGateway extends GatewayController { apiControllers = [NotesV1, class NotesV2 extends NotesV1 {}]; }
   class Envelope extends VersionMiddleware { description = 'No <b>|</b>\\n[x](y)'; response() {} }`,
);

const run = (...args) => lapiv(project({ 'api.js': SHOP }), args[0], 'api.js', ...args.slice(1));

describe('lapiv routes', () => {
  it('shows what is own, inherited and absent, and the lifecycle, without colour in a pipe', () => {
    const { stdout } = run('routes');
    expect(stdout).to.match(/^GET \/users +●\+ ●\+ ○ +users\.index$/m);
    expect(stdout).to.match(/^GET \/users\/:id +● +○ +○ +users\.show$/m);
    expect(stdout).to.match(/^GET \/a_b +● +- +-$/m);
    expect(stdout)
      .to.include('1  deprecated 2026-01-01, sunset 2999-01-01')
      .and.include('GET /users/:id/x  deprecated 2026-02-01');
    expect(stdout).not.to.include('\x1b');
  });

  it('uses colour on a terminal, but not under NO_COLOR', () => {
    const outputWith = (noColour) => {
      const terminal = `process.stdout.isTTY = true; Object.assign(process.env, { TERM: 'xterm', NO_COLOR: '${noColour}' });`;
      return lapiv(project({ 'api.js': terminal + SHOP }), 'routes', 'api.js').stdout;
    };
    expect(outputWith('')).to.include('\x1b[32m●');
    expect(outputWith('1')).to.equal(run('routes').stdout);
  });

  it('numbers its columns when 25 dates would not fit', () => {
    const versions = Array.from({ length: 25 }, (_, at) => `${2001 + at}-01-01`);
    const source = moduleOf(
      `createApiRouter({ versions: ${JSON.stringify(versions)} }).lapiv((route) => route.get('/users/:id', handler))`,
    );
    const { stdout } = lapiv(project({ 'api.js': source }), 'routes', 'api.js');
    expect(Math.max(...stdout.split('\n').map((line) => line.length))).to.be.below(100);
    expect(stdout).to.include('25 = 2025-01-01');
  });
});

describe('lapiv openapi', () => {
  it('writes a document for each version, and reports what is not described', () => {
    const folder = project({ 'api.js': SHOP });
    const { status, stderr } = lapiv(
      folder,
      'openapi',
      'api.js',
      '--out',
      'out/docs',
      '--title',
      'Shop',
      '--base-path',
      '/api',
    );
    expect(status).to.equal(0);
    expect(readdirSync(join(folder, 'out/docs'))).to.eql(['1.json', '2.json', '3.json']);
    expect(JSON.parse(readFileSync(join(folder, 'out/docs/2.json'), 'utf8'))).to.deep.include({
      info: { title: 'Shop', version: '2' },
      servers: [{ url: '/api' }],
    });
    expect(stderr).to.match(/GET \/users: Envelope has no openapi hook.*\(version 1, 2\)/);
  });
});

describe('lapiv diff', () => {
  it("puts breaking changes first, and keeps the app's text as text", () => {
    const { stdout } = run('diff', '1', '3');
    expect(stdout.match(/^#.*/gm)).to.eql([
      '# Upgrading from version 1 to 3',
      '## Breaking changes',
      '## Compatible changes',
      "## For the API's owners",
    ]);
    expect(stdout).to.include('| GET /users | the field name is now called fullName |');
    expect(stdout).to.include('| GET /a\\_b, GET /users/me/x | the route is gone |');
    expect(stdout).to.include('No &lt;b&gt;\\|&lt;/b&gt; \\[x\\](y) |');
  });

  it('gives the same as JSON', () => {
    const breaking = [
      { route: 'GET /users', message: 'Envelope no longer applies: No <b>|</b>\n[x](y)' },
    ];
    expect(JSON.parse(run('diff', 'v2', '3.0', '--json').stdout)).to.eql({
      from: '2',
      to: '3',
      breaking,
      review: [],
      compatible: [],
    });
  });
});

describe('lapiv retire', () => {
  it('tells what can go from what newer versions still need', () => {
    const [toDelete, toKeep] = run('retire', '1').stdout.split(/^Keep what.*/m);
    const items = (text) => text.match(/(?<=^ {2}).*/gm);
    expect(items(toDelete)).to.eql([
      'TagsV1 (version 1 of TagsGateway)',
      'UsersV1.index',
      "GET /a_b, removedIn('2')",
      "'users.index': '<=1': renameField(name, fullName)",
    ]);
    expect(items(toKeep)).to.eql([
      'UsersV1.show serves GET /users/:id in 2, 3',
      'NotesV1 is extended by NotesV2',
      'GET /users/me/x, or its requests would go to GET /users/:id/x',
    ]);
  });
});
