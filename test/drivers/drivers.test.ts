import { expect } from 'chai';
import { BaseDriver, createApiRouter, VersioningManager } from 'express-lapiv';
import { UriDriver } from '../../src/drivers/uri-driver';
import { expectProblem, gatewayOf, rawRequest, says, serve } from '../support/http';

const start = (options, prepare = undefined) =>
  serve(options, (route) => route.get('/a', gatewayOf(1, 2, 3)), undefined, prepare);

describe('the uri driver', () => {
  const table = {
    '/version-{version}': '/version-2',
    'api/{version}': '/api/v2',
    '{version}': '/2',
    'v.{version}-x/y': '/v.2-x/y',
  };
  for (const [prefix, path] of Object.entries(table)) {
    it(`reads ${path} with the prefix ${prefix}`, async () => {
      await (await start({ drivers: { uri: { prefix } } })).get(`/api${path}/a`).expect('"2"');
    });
  }

  it('never reads /videos as a version', async () => {
    const http = await serve({ defaultVersion: 1 }, (route) => {
      route.get('/videos/:id', says('video'));
      route.get('/v8-engines/:id/parts', says('parts'));
      route.get('/:id', says('other'));
    });
    await http.get('/api/videos/7').expect('"video"');
    await http.get('/api/v1/videos/7').expect('"video"');
    await http.get('/api/v1/v8-engines/1/parts').expect('"parts"');
  });

  it('does not serve an unknown versioned path as a bare one', async () => {
    const http = await serve({ defaultVersion: 1 }, (route) =>
      route.get('/:kind/:id', says('bare')),
    );
    await http.get('/api/v1/users').expect(404);
  });

  it("takes only the declared spelling under 'refuse'", async () => {
    const http = await start({ unknownVersion: 'refuse' });
    await http.get('/api/v1/a').expect('"1"');
    for (const spelling of ['v1.0', 'v01', 'V1', 'vv1']) {
      expectProblem(await http.get(`/api/${spelling}/a`), 404, 'version_unsupported');
    }
    expectProblem(await http.get('/api/v1%E0/a'), 400, 'version_malformed');
  });
});

describe('the query_string driver', () => {
  it('wants repeats to agree, and text', async () => {
    const http = await start(
      { driver: 'query_string', drivers: { query_string: { key: 'api' } } },
      (app) => app.set('query parser', 'extended'),
    );
    await http.get('/api/a?api=1&api=v1.0&api=').expect('"1"');
    expectProblem(await http.get('/api/a?api=1&api=2'), 400, 'version_ambiguous');
    expectProblem(await http.get('/api/a?api[x]=1'), 400, 'version_malformed');
    expect(
      expectProblem(await http.get('/api/a?api=&v=1'), 400, 'version_missing').detail,
    ).to.include('?api=3');
  });

  it('works without a query parser', async () => {
    const http = await start({ driver: 'query_string', defaultVersion: 1 }, (app) =>
      app.set('query parser', false),
    );
    await http.get('/api/a?v=2').expect('"2"');
  });
});

describe('the header driver', () => {
  it('reads either header, and wants them to agree', async () => {
    const http = await start({ driver: 'header' });
    await http.get('/api/a').set('Accept-Version', ' V2 ').expect('"2"');
    expectProblem(
      await http.get('/api/a').set({ 'Accept-Version': '2', 'X-API-Version': '1' }),
      400,
      'version_ambiguous',
    );
    expect(
      (await rawRequest(http.origin, '/api/a', { headers: { 'X-API-Version': ['2', '2.0'] } }))
        .text,
    ).to.equal('"2"');
  });

  it('takes another name', async () => {
    const http = await start({ driver: 'header', drivers: { header: { name: 'Shop-Version' } } });
    await http
      .get('/api/a')
      .set({ 'Shop-Version': '2', 'X-API-Version': '1' })
      .expect('"2"')
      .expect('Vary', 'Shop-Version');
  });
});

describe('the accept driver', () => {
  const table = [
    ['application/json;version=2', '2'],
    ['Application/JSON; VERSION="2"', '2'],
    ['version=2', '2'],
    ['application/vnd.acme-v8-shop.v1+json', '1'],
    ['application/vnd.shop.v2+json', '2'],
    ['application/vnd.my.shop-V2.5+json; charset=utf-8', '2'],
    ['application/json;version=1;q=0.5, application/json;version=2;q=0.9, */*', '2'],
    ['application/json;version=3;q=0, application/json;version=2;q=0.1', '2'],
    ['text/plain;note="a,b;version=1", application/json;version=2', '2'],
    ['application/json;version=2;q=0', 'version_missing'],
    ['application/json;version=""', 'version_missing'],
    ['application/vnd.api+json, application/vnd.shop.video+json', 'version_missing'],
    ['application/json;version=1, application/json;version=2', 'version_ambiguous'],
    ['application/vnd.shop.v1+json;version=2', 'version_ambiguous'],
    ['application/json;version=two', 'version_malformed'],
  ];
  for (const [header, expected] of table) {
    it(`reads ${header} as ${expected}`, async () => {
      const { body } = await (
        await start({ driver: 'accept' })
      )
        .get('/api/a')
        .set('Accept', header);
      expect(body.code ?? body).to.equal(expected);
    });
  }

  it('heeds only the named vendor and parameter', async () => {
    const http = await start({
      driver: 'accept',
      drivers: { accept: { vendor: 'Shop', parameter: 'v' } },
      defaultVersion: 1,
    });
    await http.get('/api/a').set('Accept', 'application/vnd.shop-v2+json').expect('"2"');
    await http.get('/api/a').set('Accept', 'application/json; v=3').expect('"3"');
    await http
      .get('/api/a')
      .set('Accept', 'application/vnd.shopping.v2+json, application/signed-exchange;v=b3')
      .expect('"1"');
  });
});

describe('several drivers', () => {
  it('must agree, and also answer without the prefix', async () => {
    const http = await start({ driver: ['uri', 'header', 'query_string'] });
    await http.get('/api/v2/a?v=2.0').set('X-API-Version', 'v2').expect('"2"');
    await http.get('/api/a?v=3').expect('"3"');
    expectProblem(await http.get('/api/v2/a').set('X-API-Version', '3'), 400, 'version_ambiguous');
    expectProblem(await http.get('/api/a'), 400, 'version_missing');
  });
});

describe('a defaultVersion function', () => {
  const cacheable = (value) => (route) => {
    route.get(
      '/a',
      (_req, res, next) => {
        res.set({ 'Cache-Control': value, 'CDN-Cache-Control': 'max-age=60' });
        next();
      },
      gatewayOf(1, 2),
    );
  };
  const options = { driver: 'header', defaultVersion: async (req) => req.account };
  const identify = (app) =>
    app.use((req, _res, next) => next(void (req.account = req.get('X-Account'))));

  it('pins a client that names no version, and keeps its reply out of shared caches', async () => {
    const http = await serve(
      options,
      cacheable('Public, max-age=60, S-MaxAge=600, no-cache="a, b", private="c"'),
      undefined,
      identify,
    );
    const pinned = await http
      .get('/api/a')
      .set('X-Account', '2.5')
      .expect('"2"')
      .expect('Cache-Control', 'private, max-age=60, no-cache="a, b"');
    expect(pinned.headers).not.to.have.property('cdn-cache-control');
    await http
      .get('/api/a')
      .set({ 'X-Account': '2', 'X-API-Version': '1' })
      .expect('"1"')
      .expect('Cache-Control', /^Public/);
  });

  it('has its result checked, and its failure passed on', async () => {
    const http = await serve(options, cacheable('public'), undefined, identify);
    expectProblem(await http.get('/api/a'), 400, 'version_missing');
    expectProblem(await http.get('/api/a').set('X-Account', 'junk'), 400, 'version_malformed');
    const error = new Error('no database');
    const broken = await start({ defaultVersion: () => Promise.reject(error) });
    await broken.get('/api/a').expect(500).expect('Cache-Control', 'private');
    expect(broken.errors).to.eql([error]);
  });
});

describe('a custom driver', () => {
  class FixedDriver extends BaseDriver {
    getVersion() {
      return this.options.result;
    }
  }
  VersioningManager.extend('fixed', (options) => new FixedDriver(options));
  const ask = async (result) =>
    (await start({ driver: 'fixed', drivers: { fixed: { result } } })).get('/api/a');

  it('gets its options, and is private unless it says what it reads', async () => {
    const response = await ask(2);
    expect(response.body).to.equal('2');
    expect(response.headers['cache-control']).to.equal('private');
  });

  it('may give a list or nothing, but nothing else', async () => {
    expect((await ask([null, '2', 2])).body).to.equal('2');
    expectProblem(await ask(null), 400, 'version_missing');
    expectProblem(await ask({}), 400, 'version_malformed');
    expectProblem(await ask(NaN), 400, 'version_malformed');
  });

  it('replaces a built-in one for later routers only', () => {
    const declare = (route) => route.get('/a', says(1)).name('a');
    const earlier = createApiRouter().lapiv(declare);
    VersioningManager.extend('uri', () => new UriDriver({ prefix: 'r{version}' }));
    const later = createApiRouter().lapiv(declare);
    VersioningManager.extend('uri', (options) => new UriDriver(options));
    expect([earlier.url('a'), later.url('a')]).to.eql(['/v1/a', '/r1/a']);
  });
});
