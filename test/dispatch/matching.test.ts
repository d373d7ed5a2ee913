import { expect } from 'chai';
import express from 'express';
import { createApiRouter } from 'express-lapiv';
import fc from 'fast-check';
import { temporaryFolder } from '../support/files';
import { runs } from '../support/fuzz';
import {
  expectProblem,
  gatewayOf,
  isExpress4,
  mount,
  rawRequest,
  says,
  serve,
} from '../support/http';
import { decline } from '../support/steps';

const report = (req, res) =>
  res.json({
    route: req.route.path,
    params: req.params,
    url: req.url,
    baseUrl: req.baseUrl,
    originalUrl: req.originalUrl,
  });

const PATHS = [
  ...['/', '/a', '/A/', '/a/b', '/:x', '/a/:x', '/:x/b', '/:x/:y', '/a-:x', '/:x.json'],
  ...(isExpress4
    ? String.raw`/* /a/* /a/:x? /:x(\d+) /ab? /a/:x.:y? /(a|b)/c /a* /a/:x(*) /a+`
    : '/*rest /a/*rest /a{/:x} /{*rest} /a{b} /a/:x{.:y} /a*rest /a/{:x} /a/*rest/c'
  ).split(' '),
];
const SEGMENTS = ['a', 'A', 'b', 'c', 'ab', 'aa', '7', 'a-1', 'b.json', '%41', '%E0', ''];

describe('matching', () => {
  it('agrees with a mounted Express router, for random routes, options and requests', async function () {
    this.timeout(0);
    const paths = fc.uniqueArray(fc.constantFrom(...PATHS), { minLength: 1, maxLength: 4 });
    const url = fc
      .array(fc.constantFrom(...SEGMENTS), { maxLength: 3 })
      .map((segments) => `/${segments.join('/')}`);
    const options = fc.record({ strict: fc.boolean(), caseSensitive: fc.boolean() });

    const property = fc.asyncProperty(
      paths,
      options,
      fc.array(url, { minLength: 12, maxLength: 12 }),
      async (declared, routerOptions, urls) => {
        const inner = express.Router(routerOptions);
        for (const path of declared) inner.get(path, report);
        const theirs = await mount(express.Router().use('/v1', inner));
        const ours = await serve(routerOptions, (route) =>
          declared.forEach((path) => route.get(path, report)),
        );
        // Express 4 swallows a second slash after a mount path.
        for (const path of urls.filter((each) => !each.startsWith('//'))) {
          const [expected, actual] = await Promise.all(
            [theirs, ours].map(({ origin }) => rawRequest(origin, `/api/v1${path}?q=1`)),
          );
          expect([actual.status, actual.text], path).to.eql([expected.status, expected.text]);
        }
      },
    );
    await fc.assert(property, runs(60));
  });

  it("keeps a route's own :version, and with mergeParams its parent's parameters", async () => {
    const api = createApiRouter({ mergeParams: true }).lapiv((route) => {
      route.get('/packages/:version', report);
      route.get('/packages', report);
    });
    const http = await mount(express.Router().use('/:shop', api));
    expect((await http.get('/api/tea/v1/packages/9')).body.params).to.eql({
      shop: 'tea',
      version: '9',
    });
    expect((await http.get('/api/tea/v1/packages')).body.params).to.eql({ shop: 'tea' });
  });

  it('lets a request for a static file pass untouched', async () => {
    const http = await serve({ driver: 'header' }, (route) => route.get('/a', says(1)));
    http.api.use('/files', express.static(temporaryFolder({ 'note.txt': 'text' })));
    const { headers } = await http
      .get('/api/files/note.txt')
      .set('X-API-Version', 'junk')
      .expect('text');
    expect(headers).not.to.have.any.keys('vary', 'x-api-version');
  });

  it('serves HEAD from a GET route, and every method from all()', async () => {
    const http = await serve({}, (route) => {
      route.get('/a', gatewayOf(1));
      route.all('/b', (req, res) => res.json(req.method));
    });
    await http.head('/api/v1/a').expect(200).expect('Content-Length', '3');
    await http.patch('/api/v1/b').expect('"PATCH"');
    await http.options('/api/v1/b').expect('Allow', /PATCH/);
  });

  it("goes on to the next route of that version with next('route') or next()", async () => {
    const http = await serve({}, (route) => {
      route.get('/a', decline, says('skipped'));
      route.get('/a', says('too new')).since(2);
      route.get('/:x', (_req, _res, next) => next());
      route.get('/a', says('reached'));
      route.get('/b', decline, says('skipped'));
    });
    await http.get('/api/v1/a').expect('"reached"');
    await http.get('/api/v1/b').expect({ app: 'not found' });
  });

  it("leaves the API router with next('router'), and restores the URL", async () => {
    const api = createApiRouter().lapiv((route) => {
      route.get('/a', (_req, _res, next) => next('router'));
      route.get('/a', says('next route'));
    });
    api.use(says('same router'));
    const http = await mount(
      express.Router().use(api, (req, res) => res.json([req.baseUrl, req.url])),
    );
    await http.get('/api/v1/a').expect(['/api', '/v1/a']);
  });

  for (const order of ['specific first', 'general first']) {
    it(`keeps a removed route's path from a more general one, ${order}`, async () => {
      const http = await serve({ versions: [1, 2, 3] }, (route) => {
        const declarations = [
          () => route.delete('/files/trash', says('trash')).removedIn(2),
          () => route.delete('/files/:id', says('file')),
        ];
        for (const declare of order === 'general first' ? declarations.reverse() : declarations)
          declare();
        route.delete('/files/trash', says('back')).since(3);
      });
      expect(
        expectProblem(await http.delete('/api/v2/files/trash'), 404, 'route_not_in_version')
          .availableIn,
      ).to.eql(['1', '3']);
      await http.delete('/api/v2/files/7').expect('"file"');
    });
  }

  const shields = isExpress4
    ? [
        ['/:lang?/files/trash', '/files/:id', '/files/trash'],
        ['/files/:kind(trash|bin)', '/files/:id([a-z]+)', '/files/trash'],
      ]
    : [
        ['{/:lang}/files/trash', '/files/:id', '/files/trash'],
        ['/files/trash{.:type}', '/files/:id{.:type}', '/files/trash'],
      ];
  for (const [removed, general, path] of [
    ...shields,
    ['/files/trash.:type', '/files/:id.:type', '/files/trash.json'],
  ]) {
    it(`keeps ${removed} from ${general}`, async () => {
      const http = await serve({}, (route) => {
        route.delete(removed, says('trash')).removedIn(2);
        route.delete(general, says('file'));
      });
      await http.delete(`/api/v1${path}`).expect('"trash"');
      expectProblem(await http.delete(`/api/v2${path}`), 404, 'route_not_in_version');
    });
  }

  it('lets a general route serve a path that a later version takes over', async () => {
    const http = await serve({}, (route) => {
      route.get('/users/me', says('me')).since(2);
      route.get('/users/:id', says('by id'));
    });
    await http.get('/api/v1/users/me').expect('"by id"');
    await http.get('/api/v2/users/me').expect('"me"');
  });

  it('hands a refusal to onError, which may pass it on', async () => {
    const own = await serve(
      { onError: async (error, _req, res) => res.status(418).json([error.status, error.code]) },
      (route) => route.get('/a', says(1)),
    );
    await own.get('/api/v0/a').expect(418, [404, 'version_unsupported']);
    const passing = await serve({ onError: (error, _req, _res, next) => next(error) }, (route) =>
      route.get('/a', says(1)),
    );
    await passing.get('/api/v0/a').expect(404, { app: 'error' });
    expect(passing.errors[0]).to.include({ name: 'ApiError', code: 'version_unsupported' });
  });
});
