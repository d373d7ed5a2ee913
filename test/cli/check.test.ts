import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT } from '../support/files';
import { expectRefusal, lapiv, project } from './support';

const fixture = (name) => readFileSync(join(ROOT, 'test/fixtures', name), 'utf8');

const API = fixture('locked-api.cjs');
const LOCK = fixture('locks/format-1.json');
const LOCK_2 = fixture('locks/format-2.json');
const API_2 = fixture('locked-api-2.cjs');

const lockIn = (folder) => readFileSync(join(folder, 'lapiv.lock.json'));
const check = (folder, ...flags) => lapiv(folder, 'check', 'api.js', ...flags);

describe('lapiv check', () => {
  it('wants a lock file, and writes one of the stable versions with --update', () => {
    const folder = project({ 'api.js': API_2 });
    expectRefusal(check(folder), '--update');
    expect(check(folder, '--update').status).to.equal(0);
    expect(String(lockIn(folder)))
      .to.equal(LOCK_2)
      .and.not.include('beta');
    expect(check(folder, '--strict').status).to.equal(0);
    expect(readdirSync(folder)).to.have.members(['api.js', 'lapiv.lock.json', 'node_modules']);
  });

  it('says which version, which route, what changed, and how to accept it', () => {
    const folder = project({
      'api.js': API.replace('users.destroy.removedIn(2)', "users.destroy.since('3-beta')"),
      'lapiv.lock.json': LOCK,
    });
    const { status, stdout } = check(folder);
    expect(status).to.equal(1);
    expect(stdout)
      .to.include('version 1, DELETE /users/:id: the route is gone')
      .and.include('--update');
    expect(String(lockIn(folder))).to.equal(LOCK);
    expect([check(folder, '--update').status, check(folder, '--strict').status]).to.eql([0, 0]);
  });

  it('passes a renamed controller and lists an addition, on which --strict fails', () => {
    const source = API.replaceAll('UsersV1', 'FirstUsers').replace(
      'users.destroy.removedIn(2);',
      '',
    );
    const folder = project({ 'api.js': source, 'other.json': LOCK });
    const { status, stdout } = check(folder, '--lock', 'other.json');
    expect(status).to.equal(0);
    expect(stdout).to.include(
      'Not yet locked:\n  version 2, DELETE /users/:id: the route is new\n\n',
    );
    expect(check(folder, '--lock', 'other.json', '--strict').status).to.equal(1);
  });

  const reverseKeys = (_key, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
  const saved = {
    'as it was written': LOCK,
    'with a byte-order mark and CRLF': `\uFEFF${LOCK.replaceAll('\n', '\r\n')}`,
    'as UTF-16LE': Buffer.from(`\uFEFF${LOCK}`, 'utf16le'),
    'as UTF-16BE without a mark': Buffer.from(LOCK, 'utf16le').swap16(),
    'in another key order and indentation': JSON.stringify(
      JSON.parse(LOCK, reverseKeys),
      undefined,
      '\t',
    ),
  };
  for (const [how, content] of Object.entries(saved)) {
    it(`reads a lock file of format 1 ${how}`, () => {
      expect(check(project({ 'api.js': API, 'lapiv.lock.json': content }), '--strict')).to.include({
        status: 0,
        stderr: '',
      });
      expect(
        check(
          project({
            'api.js': API.replace('route.use(requireLogin);', ''),
            'lapiv.lock.json': content,
          }),
        ).status,
      ).to.equal(1);
    });
  }

  it('passes a format 1 lock of classes and decorated routes, and leaves it as it is', () => {
    const lock = join(ROOT, 'test/fixtures/locks/format-1-shop.json');
    const before = readFileSync(lock, 'utf8');
    const args = ['test/fixtures/locked-shop/api.ts', '-r', '@swc-node/register', '--lock', lock];
    expect(lapiv(ROOT, 'check', ...args, '--strict')).to.include({ status: 0, stderr: '' });
    expect(readFileSync(lock, 'utf8')).to.equal(before);
  });

  it('reads a frozen field, a removed one and a reference by $id as format 1 held them', () => {
    const source = fixture('locked-forms.cjs');
    const statusOf = (api) =>
      check(
        project({ 'api.js': api, 'lapiv.lock.json': fixture('locks/format-1-forms.json') }),
        '--strict',
      ).status;
    expect(statusOf(source)).to.equal(0);
    expect(statusOf(source.replace('z.array(z.string())', 'z.array(z.number())'))).to.equal(1);
  });

  it('counts what format 1 could not hold only once --update has written format 2', () => {
    const withExtras = (limit) =>
      API.replace('z.string().optional()', `z.string().default('${limit}')`).replace(
        '{ returns: User }',
        "{ returns: User, security: [{ key: [] }], responses: { 200: { headers: { 'X-A': {} } } } }",
      );
    const folder = project({ 'api.js': withExtras(1), 'lapiv.lock.json': LOCK });
    expect(check(folder, '--strict').status).to.equal(0);
    expect(check(folder, '--update').stdout).not.to.include('Accepted');
    expect(JSON.parse(lockIn(folder)).formatVersion).to.equal(2);
    writeFileSync(join(folder, 'api.js'), withExtras(2));
    expect(check(folder).stdout).to.include('page has default "2", was "1"');
  });

  it('tells a lost field once, with its schema, its other places and the ways on', () => {
    const folder = project({
      'api.js': API_2.replace(', zip: z.string()', ''),
      'lapiv.lock.json': LOCK_2,
    });
    const { status, stdout } = check(folder);
    expect(status).to.equal(1);
    expect(stdout.split('\n\n')[0].split('\n')).to.eql([
      'Changed in a locked version:',
      '  version 1, 2, GET /users/:id: the response 200: field home.zip is gone',
      '    In the schema Address, at zip.',
      '    Also at the response 200: field work.zip.',
      '    Also on PUT /users/:id, webhook user.moved.',
    ]);
    expect(stdout).to.include('Undo the change').and.include('new version').and.include('--update');
  });

  function withSchemas(schemas) {
    const lock = JSON.parse(LOCK_2);
    return JSON.stringify({ ...lock, schemas: { ...lock.schemas, ...schemas } });
  }
  const damaged = {
    'is cut short': LOCK.slice(0, 500),
    'is empty': '',
    'merge conflict': LOCK.replace('  "routes"', '<<<<<<< HEAD\n  "routes"'),
    'not valid JSON': LOCK.replace(',', ''),
    'newer formatVersion 3': '{ "formatVersion": 3 }',
    'the reference #/$defs/7 in the route POST /users leads nowhere': LOCK.replace(
      '$defs/1',
      '$defs/7',
    ),
    'the reference #/schemas/Address in the route GET /users/:id leads nowhere in version 1':
      withSchemas({ Address: undefined }),
    'leads nowhere in version 2': withSchemas({
      Address: [
        { version: '1', schema: {} },
        { version: '2', absent: true },
      ],
    }),
    'leads nowhere in version 1': withSchemas({
      Address: [{ version: '1', schema: { $ref: '#/schemas/Address' } }],
    }),
    'the schema Address is not': withSchemas({ Address: [{ version: '1', schema: { anyOf: 5 } }] }),
    'formatVersion is not': '[]',
    'the route DELETE /users/:id': LOCK.replace('"absent"', '"absnet"'),
  };
  for (const [cause, content] of Object.entries(damaged)) {
    it(`names the cause "${cause}", and does not overwrite the file`, () => {
      const folder = project({ 'api.js': API });
      writeFileSync(join(folder, 'lapiv.lock.json'), content);
      expectRefusal(check(folder, '--update'), cause);
      expect(String(lockIn(folder))).to.equal(content);
    });
  }
});
