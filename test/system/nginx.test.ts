import { chmodSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { expect } from 'chai';
import { temporaryFolder } from '../support/files';
import { freePort, gatewayOf, rawRequest, serve } from '../support/http';
import { executable, start } from './support';

/** A caching proxy before an app whose replies are all marked cacheable. */
async function proxied(options) {
  const { origin } = await serve(options, (route) => {
    route.use(
      (_req, res, next) =>
        res.set({ 'Cache-Control': 'public, max-age=600, s-maxage=600', Vary: 'Origin' }) && next(),
    );
    route.get('/a', gatewayOf(1, 2, 3));
  });
  const port = await freePort();
  const temporaryPaths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  );
  const folder = temporaryFolder({
    'nginx.conf': `daemon off; pid nginx.pid; events {}
      http {
        access_log off; ${temporaryPaths.join(' ')}
        proxy_cache_path cache keys_zone=api:1m;
        server {
          listen 127.0.0.1:${port};
          location / {
            proxy_pass ${origin}; proxy_cache api; proxy_cache_valid any 10m;
            add_header X-Cache $upstream_cache_status always;
          }
        }
      }`,
  });
  // Under root, the workers run as another user.
  chmodSync(folder, 0o777);
  const nginx = start(executable('nginx'), ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr']);

  const proxy = `http://127.0.0.1:${port}`;
  while (!(await rawRequest(proxy, '/').catch(() => false))) {
    expect(nginx.exitCode, 'nginx has exited').to.equal(null);
    await delay(20);
  }
  return async (headers) => {
    const response = await rawRequest(proxy, '/api/a', { headers });
    const body = JSON.parse(response.text);
    return `${body.code ?? body} ${response.headers['x-cache']}`;
  };
}

/** Sends all requests, and then all again. */
async function twoRounds(ask, requests) {
  const rounds = [[], []];
  for (const round of rounds) for (const headers of requests) round.push(await ask(headers));
  return rounds;
}

describe('behind nginx', () => {
  const drivers = {
    header: [{ 'X-API-Version': '2' }, { 'Accept-Version': '3' }, { 'X-API-Version': '0' }],
    accept: [
      { Accept: 'application/json; version=2' },
      { Accept: 'application/vnd.shop.v3+json' },
      { Accept: 'version=0' },
    ],
  };
  for (const [driver, requests] of Object.entries(drivers)) {
    it(`each version of the ${driver} driver has its own cache entry, and a refusal has none`, async () => {
      const ask = await proxied({ driver, defaultVersion: 1 });
      expect(await twoRounds(ask, [{}, ...requests])).to.eql([
        ['1 MISS', '2 MISS', '3 MISS', 'version_unsupported MISS'],
        ['1 HIT', '2 HIT', '3 HIT', 'version_unsupported MISS'],
      ]);
    });
  }

  it("no client gets another's default version, and a named version is still shared", async () => {
    const ask = await proxied({ driver: 'header', defaultVersion: (req) => req.get('X-Account') });
    expect(
      await twoRounds(ask, [
        { 'X-Account': '1' },
        { 'X-Account': '2' },
        { 'X-Account': '1', 'X-API-Version': '3' },
      ]),
    ).to.eql([
      ['1 MISS', '2 MISS', '3 MISS'],
      ['1 MISS', '2 MISS', '3 HIT'],
    ]);
  });
});
