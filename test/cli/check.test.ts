import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT } from '../support/files';
import { expectRefusal, lapiv, project } from './support';

const API = readFileSync(join(ROOT, 'test/fixtures/locked-api.cjs'), 'utf8');
const LOCK = readFileSync(join(ROOT, 'test/fixtures/locks/format-1.json'), 'utf8');

const lockIn = (folder) => readFileSync(join(folder, 'lapiv.lock.json'));
const check = (folder, ...flags) => lapiv(folder, 'check', 'api.js', ...flags);

describe('lapiv check', () => {
  it('wants a lock file, and writes one of the stable versions with --update', () => {
    const folder = project({ 'api.js': API });
    expectRefusal(check(folder), '--update');
    expect(check(folder, '--update').status).to.equal(0);
    expect(String(lockIn(folder))).not.to.include('beta');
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

  const damaged = {
    'is cut short': LOCK.slice(0, 500),
    'is empty': '',
    'merge conflict': LOCK.replace('  "routes"', '<<<<<<< HEAD\n  "routes"'),
    'not valid JSON': LOCK.replace(',', ''),
    'newer formatVersion 2': '{ "formatVersion": 2 }',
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
