import { expect } from 'chai';
import { ROOT } from '../support/files';
import { rawRequest } from '../support/http';
import { printed, run, start } from './support';

async function startExample(command, args, env = {}) {
  const child = start(command, args, { cwd: ROOT, env: { ...process.env, PORT: '0', ...env } });
  const output = await printed(child, /\/metrics/);
  return { output, origin: /http:\/\/localhost:\d+/.exec(output)[0] };
}

describe('the example, as a process', () => {
  it('starts with npm start, and each line that it prints works', async () => {
    const { output } = await startExample('npm', ['start']);
    const lines = output.match(/curl .*/g);
    expect(lines).to.have.length.above(5);
    for (const line of lines)
      expect(run(ROOT, 'sh', '-c', `${line} --silent --fail --noproxy '*'`), line).not.to.equal('');
  });

  it('answers alike from two processes, in any time zone and order', async () => {
    const args = ['-r', '@swc-node/register', 'example/server.ts'];
    const servers = await Promise.all(
      ['UTC', 'Asia/Kathmandu'].map((TZ) => startExample(process.execPath, args, { TZ })),
    );
    const paths = [
      '/api/v1/users',
      '/api/v2/users/1',
      '/api/v1/orders',
      '/api/v9/users',
      '/api/v1/products/search',
      '/by-query/users',
      '/docs/1.json',
    ];
    const answersOf = async ({ origin }, order) => {
      const answers = {};
      for (const path of order) {
        const { status, text, headers } = await rawRequest(origin, path);
        answers[path] = { status, text, ...headers, date: undefined };
      }
      return answers;
    };
    expect(await answersOf(servers[0], paths)).to.eql(
      await answersOf(servers[1], paths.toReversed()),
    );
  });

  it('matches its lock file', () => {
    expect(run(ROOT, 'npm', 'run', 'example:check')).to.include('No locked version has changed');
  });
});
