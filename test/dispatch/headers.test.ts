import { expect } from 'chai';
import express from 'express';
import { expectProblem, mount, says, serve } from '../support/http';

describe("a refusal's advice", () => {
  const NOW = '2027-01-01T12:00Z';
  const brownouts = [{ from: '2027-01-01', to: '2027-01-02' }];
  const versions = {
    1: { sunset: '2020-01-01' },
    2: {},
    3: {},
    4: { brownouts },
    '5-beta': {},
    5: {},
  };
  const start = (driver) =>
    serve({ driver, versions, unknownVersion: 'refuse', now: () => new Date(NOW) }, (route) => {
      route.get('/old', says(1)).removedIn(3);
      route.get('/paused', says(1)).removedIn(5);
      route.get('/new', says(1)).since('5-beta');
      route.get('/always', says(1));
      route.get('/gone', says(1)).deprecated({ sunset: '2021-01-01' });
    });

  const SENDERS = {
    uri: [(http, path, text) => http.get(`/api/v${text}${path}`), /\(\/v(.+)\)/],
    query_string: [(http, path, text) => http.get(`/api${path}?v=${text}`), /\(\?v=(.+)\)/],
    header: [(http, path, text) => http.get(`/api${path}`).set('X-API-Version', text), /: (.+)\)/],
    accept: [
      (http, path, text) => http.get(`/api${path}`).accept(`application/json; version=${text}`),
      /version=(.+)\)/,
    ],
  };
  for (const [driver, [send, advised]] of Object.entries(SENDERS)) {
    it(`works when it is followed, with the driver ${driver}`, async () => {
      const http = await start(driver);
      const best = { '/old': '2', '/paused': '3', '/new': '5', '/always': '5' };
      for (const [path, expected] of Object.entries(best)) {
        for (const text of ['1', '4', '9', '1x', ...(path === '/old' ? ['3'] : [])]) {
          const { detail } = (await send(http, path, text)).body;
          expect(advised.exec(detail)?.[1], detail).to.equal(expected);
        }
        await send(http, path, expected).expect(200);
      }
    });
  }

  it('lists the versions that have the route, if some do not', async () => {
    const http = await start('header');
    expect((await http.get('/api/old')).body).to.deep.include({
      supportedVersions: ['2', '3', '4', '5-beta', '5'],
      availableIn: ['2'],
    });
    expect((await http.get('/api/always')).body).not.to.have.property('availableIn');
    expect((await http.get('/api/gone')).body.detail).to.include('No supported version');
  });

  it('names only the path if the path has a version, since a header would contradict it', async () => {
    const { detail } = (await (await start(['uri', 'header'])).get('/api/v9/always')).body;
    expect(detail).to.include('/v5').and.not.include('header');
  });

  it('promises no retry after a brownout that lasts until the sunset', async () => {
    const http = await serve(
      { versions: { 1: { sunset: '2027-01-02', brownouts }, 2: {} }, now: () => new Date(NOW) },
      (route) => route.get('/a', says(1)),
    );
    const response = await http.get('/api/v1/a');
    expect(expectProblem(response, 410, 'version_sunset').detail).not.to.include('Retry');
    expect(response.headers).not.to.have.property('retry-after');
  });
});

describe('cache fields that are aimed at a CDN', () => {
  const FIELDS = [
    'cdn-cache-control',
    'cloudflare-cdn-cache-control',
    'akamai-cache-control',
    'surrogate-control',
    'edge-control',
    'x-accel-expires',
  ];
  const setFields = (_req, res, next) => {
    for (const name of FIELDS) res.set(name, 'max-age=600');
    next();
  };
  const table = [
    ['stay on a reply that can be shared', {}, '/v2/a', FIELDS],
    ['leave a refusal', {}, '/v1/a', []],
    ['leave the refusal of an unknown version', {}, '/v0/a', []],
    ['leave a reply in a pinned version', { defaultVersion: () => 2 }, '/a', []],
    ['leave a refusal in a pinned version', { defaultVersion: () => 1 }, '/a', []],
    [
      "leave the app's own refusal in a pinned version",
      { defaultVersion: () => 1, onError: (_error, _req, res) => res.end() },
      '/a',
      [],
    ],
  ];
  for (const [behaviour, options, path, expected] of table) {
    it(behaviour, async () => {
      const http = await serve(
        { versions: { 1: { sunset: '2020-01-01' }, 2: {} }, ...options },
        (route) => route.get('/a', says(1)),
        undefined,
        (app) => app.use(setFields),
      );
      const { headers } = await http.get(`/api${path}`);
      expect(FIELDS.filter((name) => name in headers)).to.eql(expected);
    });
  }
});

describe('Deprecation', () => {
  const [early, late] = [{ sunset: '2090-01-01' }, { deprecated: '2091-01-01' }];
  for (const [ofVersion, ofRoute] of [
    [early, late],
    [late, early],
  ]) {
    it(`is never after Sunset, if the version has ${JSON.stringify(ofVersion)}`, async () => {
      const http = await serve({ versions: { 1: ofVersion } }, (route) =>
        route.get('/a', says(1)).deprecated(ofRoute),
      );
      await http
        .get('/api/v1/a')
        .expect('Sunset', 'Sun, 01 Jan 2090 00:00:00 GMT')
        .expect('Deprecation', `@${Date.parse('2090-01-01') / 1000}`);
    });
  }
});

describe('content negotiation with the accept driver', () => {
  const OFFERS = ['html', 'json', 'text/csv', 'application/vnd.shop.v1+json'];
  const negotiate = (req, res) =>
    res
      .set({ 'X-Accepts': req.accepts(...OFFERS), 'X-Sent': req.get('Accept') })
      .format(Object.fromEntries(OFFERS.map((type) => [type, () => res.end(type)])));

  // What a client sends, and what a client of a plain router sends for the same wish.
  const table = {
    'application/json; version=2': 'application/json',
    'application/json; charset=utf-8; Version="2"': 'application/json',
    'application/vnd.shop.v2+json': 'application/json',
    'application/vnd.shop.v1+json': 'application/vnd.shop.v1+json',
    'version=2': 'application/json',
    '*/*; version=2': 'application/json',
    'text/csv; version=2': 'text/csv',
    'application/vnd.shop.v2+json, */*;q=0.1': 'application/json, */*;q=0.1',
    'application/json; version=2; q=0.5, text/html': 'application/json;q=0.5, text/html',
    'application/json; version=1; q=0, application/json; version=2': 'application/json',
    'image/png': 'image/png',
  };
  for (const [sent, plain] of Object.entries(table)) {
    it(`takes ${sent} as ${plain}`, async () => {
      const ours = await serve({ driver: 'accept', versions: [1, 2], defaultVersion: 2 }, (route) =>
        route.get('/a', negotiate),
      );
      const theirs = await mount(express.Router().get('/a', negotiate));
      const actual = await ours.get('/api/a').set('Accept', sent).responseType('blob');
      const expected = await theirs.get('/api/a').set('Accept', plain).responseType('blob');
      const outcome = ({ status, body, headers }) => [status, String(body), headers['x-accepts']];
      expect(outcome(actual)).to.eql(outcome(expected));
      expect(actual.headers['x-sent']).to.equal(sent);
    });
  }
});
