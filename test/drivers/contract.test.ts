import { expect } from 'chai';
import cors from 'cors';
import { BaseDriver, VersioningManager } from 'express-lapiv';
import { controller, expectProblem, gateway, says, serve } from '../support/http';

class CookieDriver extends BaseDriver {
  vary = ['Cookie'];

  async getVersion(req) {
    return /api=([^;]*)/.exec(req.get('Cookie') ?? '')?.[1];
  }
}
class RevisionDriver extends BaseDriver {
  prefix = 'r{version}';

  getVersion(_req, captured) {
    return captured;
  }
}
VersioningManager.extend('cookie', (options) => new CookieDriver(options));
VersioningManager.extend('revision', (options) => new RevisionDriver(options));

const DRIVERS = {
  uri: { path: (version, path) => `/v${version}${path}` },
  revision: { path: (version, path) => `/r${version}${path}` },
  query_string: { query: (version) => ({ v: version }) },
  header: {
    headers: (version) => ({ 'X-API-Version': version }),
    vary: ['X-API-Version', 'Accept-Version'],
  },
  accept: {
    headers: (version) => ({ Accept: `application/json; version=${version}` }),
    vary: ['Accept'],
  },
  cookie: { headers: (version) => ({ Cookie: `api=${version}` }), vary: ['Cookie'] },
};

class UsersV1 {
  index = () => 'index 1';
  show = (req) => ({ params: req.params, version: req.apiVersion });
}
const Users = gateway({ 1: UsersV1, 3: controller('index 3', 'index', 'store') });

for (const [driver, { path: inPath, query, headers, vary }] of Object.entries(DRIVERS)) {
  describe(`the driver ${driver}`, () => {
    async function start(options = {}, prepare = undefined) {
      const declare = (route) => {
        route.resource('/users', Users);
        route.get('/own-vary', (_req, res) =>
          res.set('Vary', ['Origin', ...(vary ?? []).slice(0, 1)].join(', ')).end(),
        );
        route.get('/crash', () => Promise.reject(new Error('crash')));
      };
      const http = await serve({ driver, ...options }, declare, undefined, prepare);
      const ask = (version, path, method = 'get') =>
        http[method](`/api${inPath?.(version, path) ?? path}`)
          .query(query?.(version) ?? {})
          .set(headers?.(version) ?? {});
      return { http, ask };
    }

    it('serves the newest controller at or below the version', async () => {
      const { ask } = await start();
      await ask('1', '/users').expect('"index 1"').expect('X-API-Version', '1');
      await ask('3.0', '/users').expect('"index 3"').expect('X-API-Version', '3');
      await ask('3', '/users/7').expect({ params: { id: '7' }, version: '3' });
    });

    it('rounds an unknown version down, or refuses it', async () => {
      await (await start()).ask('2', '/users').expect('"index 1"').expect('X-API-Version', '1');
      const { ask } = await start({ unknownVersion: 'refuse' });
      const problem = expectProblem(
        await ask('2', '/users'),
        inPath ? 404 : 400,
        'version_unsupported',
      );
      expect(problem.supportedVersions).to.eql(['1', '3']);
    });

    it('refuses a version below all, and a malformed one', async () => {
      const { ask } = await start({ defaultVersion: '1' });
      expectProblem(await ask('0.9', '/users'), inPath ? 404 : 400, 'version_unsupported');
      const response = await ask('1banana', '/users').expect('API-Supported-Versions', '1, 3');
      expect(expectProblem(response, 400, 'version_malformed').detail).not.to.include('banana');
    });

    it('handles a request without a version', async () => {
      const response = await (await start()).http.get('/api/users');
      if (inPath) expect(response.body).to.eql({ app: 'not found' });
      else expectProblem(response, 400, 'version_missing');
      await (await start({ defaultVersion: 'latest' })).http.get('/api/users').expect('"index 3"');
    });

    it('says in which versions a route exists', async () => {
      const { ask } = await start();
      expect(
        expectProblem(await ask('1', '/users', 'post'), 404, 'route_not_in_version').availableIn,
      ).to.eql(['3']);
    });

    it('names its headers in Vary, once, on every response', async () => {
      const { ask, http } = await start({ defaultVersion: '1' });
      for (const request of [
        ask('1', '/users'),
        ask('0', '/users'),
        ask('1', '/crash'),
        http.get('/api/users'),
      ]) {
        expect((await request).headers.vary).to.equal(vary?.join(', '));
      }
      await ask('1', '/own-vary').expect('Vary', ['Origin', ...(vary ?? [])].join(', '));
      expect((await ask('1', '/users')).headers).not.to.have.property('cache-control');
    });

    it('passes on a path that no versioned route matches', async () => {
      const { ask, http } = await start({ reportVersions: true });
      http.api.get('/health', says('fine'));
      const expected = Object.keys((await http.get('/elsewhere')).headers);
      for (const request of [
        ask('1', '/unknown'),
        ask('1banana', '/unknown'),
        ask('1', '/users', 'delete'),
      ]) {
        const response = await request.expect({ app: 'not found' });
        expect(Object.keys(response.headers)).to.eql(expected);
      }
      const health = await http
        .get('/api/health')
        .set(headers?.('junk') ?? {})
        .expect('"fine"');
      expect(Object.keys(health.headers)).to.eql(expected);
    });

    it('never refuses OPTIONS, and lets cors answer a preflight', async () => {
      const response = await (await start()).ask('0', '/users', 'options').expect(200);
      expect(response.headers.allow.split(/, ?/)).to.have.members(['GET', 'HEAD', 'POST']);
      const { ask } = await start({}, (app) => app.use(cors()));
      await ask('1', '/users', 'options')
        .set('Access-Control-Request-Method', 'POST')
        .expect(204)
        .expect('Access-Control-Allow-Origin', '*');
    });
  });
}
