import { expect } from 'chai';
import express from 'express';
import { createApiRouter, renameField } from 'express-lapiv';
import { expectProblem, isExpress4, mount, says, serve } from '../support/http';
import { note, sendTrail } from '../support/steps';

const deny = (_req, res) => res.sendStatus(401);

describe('route.use', () => {
  it('runs for later routes of its callback and groups, once one has matched', async () => {
    const http = await serve({}, (route) => {
      route.get('/before', sendTrail);
      route.use(note('outer'));
      route.group('/group', (inner) => {
        inner.use([note('inner')]);
        inner.get('/', note('own'), sendTrail);
      });
      route.get('/after', sendTrail);
      route.use(deny);
    });
    http.api.lapiv((route) => route.get('/other-call', sendTrail));
    await http.get('/api/v1/before').expect([]);
    await http.get('/api/v1/group').expect(['outer', 'inner', 'own']);
    await http.get('/api/v1/after').expect(['outer']);
    await http.get('/api/v1/other-call').expect([]);
    await http.get('/api/v1/unknown').expect(404);
  });

  it("keeps its error from the route's own error middleware, which could go on without it", async () => {
    const fail = (_req, _res, next) => next(Object.assign(new Error('denied'), { status: 401 }));
    const forgive = (_error, _req, _res, next) => next();
    for (const guard of [(route) => route.use(fail), (route) => route.param('id', fail)]) {
      const http = await serve(
        { versions: [1, 2] },
        (route) => {
          route.get('/own', fail, forgive, says('forgiven'));
          guard(route);
          route.get('/:id', express.json(), forgive, says('secret'));
          route.use((error, _req, res, _next) => res.status(error.status).json('handled'));
        },
        { all: { 1: [renameField('old', 'new')] } },
      );
      for (const version of [1, 2]) {
        await http.get(`/api/v${version}/7`).expect(401, '"handled"');
        await http.get(`/api/v${version}/own`).expect('"forgiven"');
      }
    }
  });

  it('runs once when a request goes on to the next route, unless it sent it there', async () => {
    const http = await serve({}, (route) => {
      route.use(note('guard'));
      route.get('/a', (_req, _res, next) => next('route'));
      route.get('/a', sendTrail);
      route.use((_req, _res, next) => next('route'));
      route.get('/b', says('first'));
      route.get('/b', says('second'));
    });
    await http.get('/api/v1/a').expect(['guard']);
    await http.get('/api/v1/b').expect(404);
  });

  it('runs again for a route with other parameters', async () => {
    const http = await serve({}, (route) => {
      route.use((req, res, next) => (req.params.userId ? deny(req, res) : next()));
      route.get('/:slug', (_req, _res, next) => next('route'));
      route.get('/:userId', says('secret'));
    });
    await http.get('/api/v1/other').expect(401);
  });

  it('takes an Express router', async () => {
    const http = await serve({}, (route) => {
      route.use(express.Router().use(deny));
      route.get('/a', says('secret'));
    });
    await http.get('/api/v1/a').expect(401);
  });

  it('stops the request when a guard fails, even without a reason', async () => {
    const http = await serve({}, (route) => {
      route.use(() => Promise.reject());
      route.get('/a', says('secret'));
    });
    await http.get('/api/v1/a').expect(500);
  });
});

describe("the router's own stack", () => {
  it('gives each call of lapiv() its place', async () => {
    const api = createApiRouter();
    api.lapiv((route) => route.get('/open', says('open')));
    api.get('/v1/shadow', says('plain'));
    api.lapiv((route) => route.get('/shadow', says('versioned')));
    api.use(deny);
    api.lapiv((route) => route.get('/closed', says('closed')));
    const http = await mount(api);
    await http.get('/api/v1/open').expect('"open"');
    await http.get('/api/v1/shadow').expect('"plain"');
    await http.get('/api/v1/closed').expect(401);
  });

  it('lets a refusal wait for a later call that can serve', async () => {
    let pins = 0;
    const api = createApiRouter({ versions: [1, 2, 3], defaultVersion: () => ++pins && 2 });
    api.lapiv((route) => route.get('/a', says('first')).removedIn(2));
    api.use(note('between'));
    api.lapiv((route) => route.get('/a', sendTrail).since(2).removedIn(3));
    const http = await mount(api);
    await http.get('/api/v1/a').expect('"first"');
    await http.get('/api/a').expect(['between']);
    expect(pins).to.equal(1);
    expect(
      expectProblem(await http.get('/api/v3/a'), 404, 'route_not_in_version').availableIn,
    ).to.eql(['1', '2']);
  });

  for (const path of [
    '/admin',
    '/admin/',
    '/:area',
    ['/other', '/admin'],
    /^\/(?:other|admin)/i,
    /^\/other|^\/admin/i,
    ...(isExpress4
      ? ['^/admin', '/other|/admin', ['/admin', '/*/export']]
      : ['/admin{/:x}', ['/admin', '/*any/export']]),
  ]) {
    it(`runs use(${path}) behind every spelling of the prefix`, async () => {
      const api = createApiRouter({ defaultVersion: 1 }).use(path, deny);
      const http = await mount(api.lapiv((route) => route.get('/admin/keys', says('secret'))));
      for (const start of ['', '/v1', '/V1', '/v1.0', '/vv01', '/v9'])
        await http.get(`/api${start}/admin/keys`).expect(401);
      await http.get('/api/v1/ADMIN/keys').expect(401);
    });
  }

  it('runs such middleware once, with its own parameters, and not for /videos', async () => {
    const api = createApiRouter({ drivers: { uri: { prefix: 'v{version}' } } });
    api.use(note('everywhere'));
    api.use('/shops/:shop', (req, res, next) => note({ ...req.params })(req, res, next));
    api.lapiv((route) => route.get('/shops/:id/stock', sendTrail));
    api.get('/videos/shops/1', sendTrail);
    const http = await mount(api);
    await http.get('/api/v1/shops/tea/stock').expect(['everywhere', { shop: 'tea' }]);
    await http.get('/api/videos/shops/1').expect(['everywhere']);
  });

  it('lets no doubled slash take a wildcard route past such middleware', async () => {
    const api = createApiRouter().use('/admin', deny);
    const http = await mount(
      api.lapiv((route) => route.get(isExpress4 ? '/*' : '/*rest', says('secret'))),
    );
    await http.get('/api/v1//admin/keys').expect(isExpress4 ? 401 : 404);
  });

  it('does not give the version to a leading parameter, and runs its callback once', async () => {
    const api = createApiRouter({ defaultVersion: 1 });
    api.param('org', (req, res, next, org) => note(`load ${org}`)(req, res, next));
    api.use('/:org', (req, res, next) => note(`check ${req.params.org}`)(req, res, next));
    const http = await mount(api.lapiv((route) => route.get('/:org/users', sendTrail)));
    for (const start of ['/v1', ''])
      await http.get(`/api${start}/acme/users`).expect(['load acme', 'check acme']);
  });

  it('still gives the version to a parameter that was written for it', async () => {
    const api = createApiRouter().use('/:version/admin', deny);
    await (
      await mount(api.lapiv((route) => route.get('/admin/keys', says('secret'))))
    )
      .get('/api/v1/admin/keys')
      .expect(401);
  });

  it('guards, by a leading parameter, what only later turns out to be ours', async () => {
    const api = createApiRouter().use('/:org/admin', deny);
    api.use((req, _res, next) => next(void (req.method = 'DELETE')));
    const http = await mount(api.lapiv((route) => route.delete('/:org/admin', says('deleted'))));
    await http.post('/api/v1/acme/admin').expect(401);
  });

  it("gives each function of one call its own turn, so next('route') skips no guard", async () => {
    const api = createApiRouter().use('/admin', (_req, _res, next) => next('route'), deny);
    await (
      await mount(api.lapiv((route) => route.get('/admin', says('secret'))))
    )
      .get('/api/v1/admin')
      .expect(401);
  });

  it("runs param() for such middleware, even if the parent has that parameter's name", async () => {
    const api = createApiRouter({ mergeParams: true })
      .param('id', deny)
      .use('/users/:id', says('secret'));
    await (await mount(express.Router().use('/:id', api))).get('/api/1/v1/users/7').expect(401);
  });

  it('gives url() the mount path and the version inside such middleware', async () => {
    const api = createApiRouter({ versions: [1, 2] });
    api.use('/admin', (req, res) => res.json(api.url('login', {}, { req })));
    const http = await mount(api.lapiv((route) => route.get('/login', says(1)).name('login')));
    await http.get('/api/v1/admin/keys').expect('"/api/v1/login"');
    await http.get('/api/admin/keys').expect('"/api/v2/login"');
  });

  it('runs error middleware on a path behind the prefix', async () => {
    const api = createApiRouter({ drivers: { uri: { prefix: 'api/{version}-x' } } });
    api.lapiv((route) => route.get('/admin', () => Promise.reject(new Error('caught'))));
    api.use('/admin', (error, _req, res, _next) => res.json(error.message));
    await (await mount(express.Router().use(api))).get('/api/api/1-x/admin').expect('"caught"');
  });
});

describe('apiRouter.param()', () => {
  it("runs after the guards outside its group, and before the group's own", async () => {
    const http = await serve({}, (route) => {
      route.use(note('auth'));
      route.group('/shops/:shop', (shop) => {
        shop.use(note('member'));
        shop.get('/items/:id', note('own'), sendTrail);
      });
    });
    for (const name of ['shop', 'id'])
      http.api.param(name, (req, res, next, value, key) => note(`${key}=${value}`)(req, res, next));
    await http
      .get('/api/v1/shops/tea/items/7')
      .expect(['auth', 'shop=tea', 'member', 'id=7', 'own']);
  });

  it("gives each callback the path's text, whatever another has made of it", async () => {
    const http = await serve({}, (route) =>
      route.group('/:id', (inner) => {
        inner.use((req, res, next) => note(typeof req.params.id)(req, res, next));
        inner.get('/', sendTrail);
      }),
    );
    http.api.param('id', (req, _res, next, text) => next(void (req.params.id = BigInt(text))));
    http.api.param('id', (req, res, next, text) => note(text)(req, res, next));
    await http.get('/api/v1/007').expect(['007', 'bigint']);
  });

  it('runs once for a value, keeps what it changed, and can refuse', async () => {
    let calls = 0;
    const api = createApiRouter().param('id', (req, res, next, value) => {
      if (value === 'bad') return res.sendStatus(400);
      req.params.id = `${value}, call ${++calls}`;
      next();
    });
    api.lapiv((route) => {
      route.get('/:id', (_req, _res, next) => next());
      route.get('/:id', (req, res) => res.json(req.params.id));
    });
    const http = await mount(api);
    await http.get('/api/v1/7').expect('"7, call 1"');
    await http.get('/api/v1/bad').expect(400);
  });
});
