import { expect } from 'chai';
import express from 'express';
import { createApiRouter } from 'express-lapiv';
import LinkHeader from 'http-link-header';
import { parseItem } from 'structured-headers';
import { expectProblem, gatewayOf, mount, rawRequest, says, serve } from '../support/http';
import { cleanUps } from '../support/setup.cjs';

const RETIRING = {
  deprecated: '2026-06-01',
  sunset: '2027-06-01T02:00+02:00',
  link: 'https://example.com/upgrade',
  brownouts: [
    { from: '2027-05-03T10:00Z', to: new Date('2027-05-03T10:30Z') },
    { from: '2027-05-03T09:00Z', to: '2027-05-03T10:00Z' },
  ],
};

const linksOf = ({ headers }) =>
  Object.fromEntries(LinkHeader.parse(headers.link ?? '').refs.map(({ rel, uri }) => [rel, uri]));

describe('lifecycle', () => {
  let time;
  const now = () => new Date(time);
  beforeEach(() => (time = '2026-12-01'));

  function start(options = {}) {
    return serve(
      { now, versions: { 1: RETIRING, '2-beta': {}, 2: {}, 3: {} }, ...options },
      (route) => {
        route.get('/a/:id', gatewayOf(1));
        route.get('/paged', (_req, res) => res.set('Link', '</page/2>; rel="next"').json([]));
        route.get('/crash', () => Promise.reject(new Error('crash')));
        route.get('/gap', says(1)).removedIn(2);
        route.get('/gap', says(3)).since(3);
        route.get('/dropped', says(1)).removedIn(2);
        route
          .get('/old', says(1))
          .deprecated({ deprecated: '2026-09-01', sunset: '2027-01-01', link: '/why' });
      },
    );
  }

  it('announces a deprecation and a sunset as their RFCs say, in any time zone', async () => {
    const zone = process.env.TZ;
    cleanUps.push(() => (zone === undefined ? delete process.env.TZ : (process.env.TZ = zone)));
    for (process.env.TZ of ['Pacific/Kiritimati', 'America/Adak']) {
      const response = await (
        await start()
      )
        .get('/api/v1/a/7')
        .expect(200)
        .expect('Sunset', 'Tue, 01 Jun 2027 00:00:00 GMT');
      expect(parseItem(response.headers.deprecation)[0]).to.eql(new Date('2026-06-01T00:00Z'));
      expect(linksOf(response)).to.eql({
        deprecation: 'https://example.com/upgrade',
        'successor-version': '/api/v2/a/7',
      });
    }
  });

  it('follows the served version, not the controller', async () => {
    const { headers } = await (await start()).get('/api/v2/a/7').expect('"1"');
    expect(headers).not.to.have.any.keys(
      'deprecation',
      'sunset',
      'link',
      'api-supported-versions',
      'x-api-sunset',
    );
  });

  it("announces on errors too, and keeps the action's links", async () => {
    const http = await start();
    await http.get('/api/v1/crash').expect(500).expect('Deprecation', '@1780272000');
    expect(linksOf(await http.get('/api/v1/paged'))).to.have.keys(
      'next',
      'deprecation',
      'successor-version',
    );
  });

  it('links to the next stable version that has the route, if the URL carries the version', async () => {
    const successor = async (request) => linksOf(await request)['successor-version'];
    expect(await successor((await start()).get('/api/v1/gap'))).to.equal('/api/v3/gap');
    expect(await successor((await start()).get('/api/v1/dropped'))).to.equal(undefined);
    expect(
      await successor((await start({ driver: 'query_string' })).get('/api/a/7?v=1&token=secret')),
    ).to.equal('/api/a/7?v=2');
    expect(
      await successor(
        (await start({ driver: 'header' })).get('/api/a/7').set('X-API-Version', '1'),
      ),
    ).to.equal(undefined);
    expect(
      await successor(
        (await start({ versions: { 1: RETIRING, 2: { sunset: '2026-01-01' }, 3: {} } })).get(
          '/api/v1/a/7',
        ),
      ),
    ).to.equal('/api/v3/a/7');
  });

  it("keeps a client's path as text inside Link", async () => {
    const response = await rawRequest((await start()).origin, '/api/v1/a/x>;rel="next",<y');
    expect(linksOf(response)).to.have.keys('deprecation', 'successor-version');
    expect(decodeURIComponent(linksOf(response)['successor-version'])).to.equal(
      '/api/v2/a/x>;rel="next",<y',
    );

    const api = createApiRouter({ now, versions: { 1: RETIRING, 2: {} } }).lapiv((route) =>
      route.get('/a', says(1)),
    );
    const { origin } = await mount(express.Router(), (app) => app.use(/^\/+[^/]+/, api));
    const link = linksOf(await rawRequest(origin, '//other.example/v1/a'))['successor-version'];
    expect(new URL(link, origin).origin).to.equal(origin);
  });

  it('uses rel="sunset" for a link without a deprecation', async () => {
    const http = await start({ versions: { 1: { sunset: '2030-01-01', link: '/bye' } } });
    expect(linksOf(await http.get('/api/v1/a/7'))).to.eql({ sunset: '/bye' });
  });

  it('answers 410 from the sunset on, without a restart, however the version is reached', async () => {
    const http = await start({ defaultVersion: () => 1 });
    time = '2027-05-31T23:59:59.999Z';
    await http.get('/api/v1/a/7').expect(200);
    time = '2027-06-01T00:00:00Z';
    for (const prefix of ['/v1', '/V01.0', '/v1.7', '']) {
      const response = await http
        .get(`/api${prefix}/a/7`)
        .expect('Sunset', /2027/)
        .expect('API-Supported-Versions', '2-beta, 2, 3');
      expect(expectProblem(response, 410, 'version_sunset').supportedVersions).to.eql([
        '2-beta',
        '2',
        '3',
      ]);
      expect(response.headers).not.to.have.any.keys('retry-after', 'api-deprecated-versions');
    }
  });

  it("takes a sunset version out of 'latest'", async () => {
    const http = await start({
      defaultVersion: 'latest',
      versions: { 1: {}, 2: { sunset: '2027-01-01' } },
    });
    await http.get('/api/a/7').expect('X-API-Version', '2');
    time = '2027-01-01';
    await http.get('/api/a/7').expect(200).expect('X-API-Version', '1');
  });

  it('answers 410 with Retry-After during brownouts', async () => {
    const http = await start();
    time = '2027-05-03T09:00Z';
    expectProblem(
      await http.get('/api/v1/a/7').expect('Retry-After', '5400'),
      410,
      'version_sunset',
    );
    for (time of ['2027-05-03T08:59:59Z', '2027-05-03T10:30Z'])
      await http.get('/api/v1/a/7').expect(200);
  });

  it('retires one route in every version, where the earlier date counts', async () => {
    const http = await start();
    await http
      .get('/api/v1/old')
      .expect('Deprecation', '@1780272000')
      .expect('Sunset', /01 Jan 2027/);
    expect(linksOf(await http.get('/api/v2/old').expect('Deprecation', '@1788220800'))).to.eql({
      deprecation: '/why',
    });
    time = '2027-01-01';
    expectProblem(await http.get('/api/v3/old'), 410, 'route_sunset');
    await http.get('/api/v3/a/7').expect(200);
  });

  it('lists the versions and sends the legacy pair on request', async () => {
    const http = await start({ reportVersions: true, legacyHeaders: true });
    await http
      .get('/api/v1/a/7')
      .expect('API-Supported-Versions', '1, 2-beta, 2, 3')
      .expect('API-Deprecated-Versions', '1')
      .expect('X-API-Deprecated', 'true')
      .expect('X-API-Sunset', '2027-06-01');
    time = '2026-01-01';
    const early = await http.get('/api/v1/a/7').expect('Deprecation', '@1780272000');
    expect(early.headers).not.to.have.any.keys('api-deprecated-versions', 'x-api-deprecated');
  });

  it('reads no clock without a policy', async () => {
    const options = {
      now: () => expect.fail('read the clock'),
      defaultVersion: 'latest',
      reportVersions: true,
    };
    const http = await serve(options, (route) => route.get('/a', says(1)));
    await http.get('/api/a').expect(200);
    await http.get('/api/v0/a').expect(404);
  });
});
