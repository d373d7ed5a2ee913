import { setImmediate as tick } from 'node:timers/promises';
import { expect } from 'chai';
import express, { Router } from 'express';
import { addedField, createApiRouter, renameField, VersionStatement } from 'express-lapiv';
import { openApi } from 'express-lapiv/openapi';
import supertest from 'supertest';
import {
  echo,
  expectConfigError,
  expectProblem,
  isExpress4,
  listen,
  mount,
  says,
  serve,
} from '../support/http';
import { note } from '../support/steps';
import { expectWarnings } from '../support/warnings';

const where = (req, res) => {
  const { baseUrl, url, originalUrl, params, query, body } = req;
  const route = String(req.route?.path);
  res.json({ baseUrl, url, originalUrl, params, query, body, route, trail: res.locals.trail });
};
const failing = (status) => (_req, _res, next) => next(Object.assign(new Error('No.'), { status }));

function verify(req) {
  if (req.get('X-Signature') === 'wrong') throw new Error('The signature is wrong.');
}

function usersModule() {
  const posts = Router({ mergeParams: true }).use(note('posts')).get('/:post', where);
  const router = Router().use(note('users'));
  router.param('id', (req, res, next, id) =>
    id === '0' ? res.sendStatus(404) : note(id)(req, res, next),
  );
  router
    .route('/')
    .get(where)
    .post(express.json({ verify, limit: 60 }), where);
  router.post('/raw', express.raw({ type: () => true }), (req, res) => res.send(String(req.body)));
  router.get(/^\/by-(\d+)$/, where);
  router.get('/mine', failing(409));
  router.get('/theirs', failing(503));
  router.get('/leave', (_req, _res, next) => next('router'));
  router.get('/skip', (_req, _res, next) => next('route'));
  router.use('/:id/posts', posts);
  router.all('/:id', where);
  return router.use((error, _req, res, next) =>
    error.status === 503 ? next(error) : res.status(error.status).json(`module: ${error.name}`),
  );
}

const REQUESTS = [
  ...[
    '',
    '/',
    '?a=1',
    '/7',
    '/7/',
    '/0',
    '/%zz',
    '/7/posts/8?b=2',
    '/by-12',
    '/mine',
    '/theirs',
    '/leave',
    '/skip',
    '/7/nothing',
  ].map((path) => (http, at) => http.get(at + path)),
  (http, at) => http.get(at.replace('users', 'USERS')),
  (http, at) => http.get(at.replace('users', 'users.json')),
  (http, at) => http.head(`${at}/7`),
  (http, at) => http.delete(`${at}/7`),
  (http, at) => http.purge(`${at}/7`),
  (http, at) => http.put(at),
  (http, at) => http.post(at).send({ title: 'Tea' }),
  (http, at) => http.post(at).set('X-Signature', 'wrong').send({ title: 'Tea' }),
  (http, at) => http.post(at).send({ title: 'Tea'.repeat(30) }),
  (http, at) => http.post(`${at}/raw`).type('json').send('{ "title": 1 }'),
];

describe('a mounted router', () => {
  const paths = {
    '/users': '/users',
    '/:org/users': '/shop/users',
    [isExpress4 ? '/:org(\\w+)/users' : '/at-:org/users']: isExpress4
      ? '/shop/users'
      : '/at-shop/users',
    [isExpress4 ? '/:org?/users' : '{/:org}/users']: '/users',
    '/': '',
  };
  const entries = { 'no change': [], 'changes that touch nothing': [renameField('a', 'b')] };

  for (const [path, at] of Object.entries(paths)) {
    for (const [changes, listed] of Object.entries(entries)) {
      it(`on ${path} answers as under app.use, with ${changes}`, async () => {
        const plain = await mount(Router().use('/v1', Router().use(path, usersModule())));
        const ours = await serve({ versions: [1] }, (route) => route.mount(path, usersModule()), {
          all: { 1: listed },
        });
        const outcomeOf = async (request) => {
          const { status, text, headers } = await request;
          const { date, 'x-api-version': version, ...others } = headers;
          return { status, text, headers: others };
        };
        const statuses = new Set();
        for (const send of REQUESTS) {
          const expected = await outcomeOf(send(plain, `/api/v1${at}`));
          const request = send(ours, `/api/v1${at}`);
          expect(await outcomeOf(request), `${request.method} ${request.url}`).to.eql(expected);
          statuses.add(expected.status);
        }
        expect([...statuses]).to.have.members([200, 400, 403, 404, 409, 413, 503]);
      });
    }
  }

  function serveWithAllFeatures() {
    class Lenient extends VersionStatement {}
    const router = Router().get('/', (req, res) => res.json([req.apiVersion, Lenient.permitted()]));
    const versions = { 1: {}, 2: { sunset: '2020-01-01' }, 3: {}, 4: {}, 5: {} };
    return serve(
      { versions, driver: 'header' },
      (route) => {
        route.use((req, res, next) => (req.query.key ? next() : res.sendStatus(401)));
        route
          .mount('/a', router)
          .name('a')
          .since(2)
          .removedIn(5)
          .deprecated({ deprecated: '2026-01-01' });
      },
      { a: { 3: [Lenient] } },
    );
  }

  const REFUSALS = [
    ['no version', '', 400, 'version_missing'],
    ['a version before since()', '1', 404, 'route_not_in_version'],
    ['a version past its sunset', '2', 410, 'version_sunset'],
    ['the version of removedIn()', '5', 404, 'route_not_in_version'],
  ];
  for (const [what, version, status, code] of REFUSALS) {
    it(`refuses ${what}`, async () => {
      const http = await serveWithAllFeatures();
      const headers = version ? { 'X-API-Version': version } : {};
      expectProblem(await http.get('/api/a/b?key=1').set(headers), status, code);
    });
  }

  it('has drivers, lifecycle, guards and statements around it', async () => {
    const http = await serveWithAllFeatures();
    const get = (version) => http.get('/api/a?key=1').set('X-API-Version', version);
    await get('3')
      .expect(['3', true])
      .expect('Deprecation', '@1767225600')
      .expect('Vary', /X-API-Version/);
    await get('4').expect(['4', false]);
    await http.get('/api/a').set('X-API-Version', '3').expect(401);
    expect(http.api.url('a', {}, { version: 3 })).to.equal('/a');
  });

  it('shows route.use middleware the same request as a route does, and only once', async () => {
    const seen = [];
    const guard = ({ baseUrl, path, params }, _res, next) =>
      seen.push([baseUrl, path, { ...params }]) && next();
    const http = await serve({}, (route) => {
      route
        .use(guard)
        .param('org', (req, _res, next) => Object.assign(req.params, { org: 'loaded' }) && next());
      route.mount('/admin', Router());
      route.get('/admin/me', says(1));
      route.mount(
        '/orgs/:org',
        Router({ mergeParams: true }).get('/', (req, res) => res.json(req.params)),
      );
    });
    await http.get('/api/v1/admin/me').expect(200);
    await http.get('/api/v1/orgs/shop').expect({ org: 'loaded' });
    expect(seen).to.eql([
      ['/api/v1', '/admin/me', {}],
      ['/api/v1', '/orgs/shop', { org: 'shop' }],
    ]);
  });

  it('is not entered for OPTIONS', async () => {
    const declare = (route) =>
      route.mount('/a', Router().use(says('entered'))) && route.all('/b', says(1));
    const http = await serve({}, declare);
    await http
      .options('/api/v1/a/x')
      .expect((await http.options('/api/v1/b')).text)
      .expect('Allow', /DELETE/);
  });

  it('is one row of the table, and no operation', () => {
    const api = createApiRouter().lapiv((route) =>
      route.mount('/a', { 2: Router(), 3: Router() }).name('a'),
    );
    const cell = (from) => ({ controller: null, action: null, from, middleware: [], changes: [] });
    expect(api.routes()).to.eql([
      { method: 'MOUNT', path: '/a', name: 'a', versions: { 2: cell('2'), 3: cell('3') } },
    ]);
    expect(openApi(api, '2').paths).to.eql({});
  });
});

describe('changes around a mounted router', () => {
  const entries = [renameField('name', 'fullName'), addedField('role')];
  const start = (router, ...guards) =>
    serve(
      { versions: [1, 2] },
      (route) => {
        if (guards.length > 0) route.use(guards);
        route.mount('/a', router).name('a');
        route.post('/a/later', express.json(), echo);
      },
      { a: { 1: entries } },
    );
  const keys = (req, res) => res.json({ keys: Object.keys(req.body), fullName: 'Ann' });

  it('are not undone by its own parser', async () => {
    const http = await start(Router().use(express.json(), express.json()).post('/', keys));
    await http
      .post('/api/v1/a')
      .send({ name: 'Ann', role: 'admin' })
      .expect({ keys: ['fullName'], name: 'Ann' });
  });

  it('reach a body that it parses from raw bytes', async () => {
    const parse = (req, _res, next) => Object.assign(req, { body: JSON.parse(req.body) }) && next();
    const http = await start(Router().post('/', express.raw({ type: () => true }), parse, keys));
    await http
      .post('/api/v1/a')
      .send({ name: 'Ann', role: 'admin' })
      .expect({ keys: ['fullName'], name: 'Ann' });
  });

  it('add to those of an API router inside it', async () => {
    const inner = createApiRouter({ versions: [7, 8], driver: 'header', defaultVersion: 7 });
    inner.lapiv((route) =>
      route.post('/', (req, res) => res.json({ got: Object.keys(req.body), label: 'Ann' })),
    );
    const http = await start(inner.releases({ all: { 7: [renameField('fullName', 'label')] } }));
    await http
      .post('/api/v1/a')
      .send({ name: 'Ann' })
      .expect({ got: ['label'], name: 'Ann' });
  });

  it('let a wrapper in route.use see the current shape of a later route', async () => {
    const seen = [];
    const spy = (_req, res, next) => {
      const json = res.json.bind(res);
      res.json = (body) => seen.push(body) && json(body);
      next();
    };
    const declare = (route) => {
      route.use(spy).mount('/', Router());
      route.get('/me', says({ fullName: 'Ann' })).name('me');
    };
    await (
      await serve({ versions: [1] }, declare, { me: { 1: entries } })
    )
      .get('/api/v1/me')
      .expect({ name: 'Ann' });
    expect(seen).to.eql([{ fullName: 'Ann' }]);
  });

  it('leave the request as it came for a later route', async () => {
    const http = await start(Router().use(express.json()));
    await http
      .post('/api/v1/a/later')
      .send({ name: 'Ann', role: 'x' })
      .expect({ name: 'Ann', role: 'x' });
  });

  it('need the parser of a form or a large body in route.use, and say so', async () => {
    const parsers = [express.json({ limit: '1mb' }), express.urlencoded({ extended: false })];
    const router = Router().use(parsers).post('/', keys);
    const [inside, outside] = [await start(router), await start(router, ...parsers)];
    for (const [status, type, name] of [
      [415, 'form', 'Ann'],
      [413, 'json', 'n'.repeat(200_000)],
    ]) {
      const post = (http) => http.post('/api/v1/a').type(type).send({ name });
      expect(expectProblem(await post(inside), status, 'body_invalid').detail).to.include(
        'route.use()',
      );
      await post(outside).expect({ keys: ['fullName'], name: 'Ann' });
    }
  });
});

describe('a map of routers', () => {
  const routers = () => ({
    '1': Router().get('/a', says('1')).get('/b', says('1')).get('/failing', says('1')),
    '2': Router().get('/a', says('2')).get('/failing', failing(409)),
    '3-beta': Router().get('/b', says('3-beta')),
    '4': Router().get('/c', says('4')),
  });
  const start = (options) =>
    serve(options, (route) => {
      route.mount('/x', routers());
      route.get('/x/c', says('later'));
    });
  const answers = (http, version) =>
    Promise.all(
      ['a', 'b', 'c', 'failing'].map(async (path) => {
        const { status, body } = await http.get(`/api/v${version}/x/${path}`);
        return status === 200 ? body : status;
      }),
    );

  for (const [version, expected] of Object.entries({
    '1': ['1', '1', 'later', '1'],
    '2': ['2', '1', 'later', 409],
    '3-beta': ['2', '3-beta', 'later', 409],
    '4': ['2', '1', '4', 409],
  })) {
    it(`tries the newest first in version ${version}, then the older ones, then later routes`, async () => {
      expect(await answers(await start({}), version)).to.eql(expected);
    });
  }

  it('names the known versions', async () => {
    expect((await start({})).api.versions).to.eql(['1', '2', '3-beta', '4']);
  });

  it('tries only the router of that version without fallback', async () => {
    expect(await answers(await start({ fallback: false }), 2)).to.eql(['2', 404, 'later', 409]);
  });
});

describe('a mistaken mount', () => {
  const calls = {
    "route.mount('/users', usersRouter)": [
      (route) => route.mount('/a'),
      (route) => route.mount('/a', {}),
      (route) => route.mount('/a', { 1: undefined }),
      (route) => route.mount('/a', [Router(), Router()]),
      (route) => route.mount('/a', class {}),
      (route) => route.use('/a', Router()),
    ],
    'users.use(auth)': [(route) => route.mount('/a', note('guard'), Router())],
    'Move the route out': [
      (route) => route.mount('/a', Router()).validate({}),
      (route) => route.mount('/a', Router()).describe({}),
    ],
  };
  for (const [remedy, mistakes] of Object.entries(calls)) {
    it(`is told "${remedy}"`, () => {
      for (const declare of mistakes)
        expectConfigError(() => createApiRouter().lapiv(declare), 'route_invalid', remedy);
    });
  }
});

describe('a router in apiRouter.use', () => {
  it('warns once, when it first answers behind a version prefix', async () => {
    const warnings = expectWarnings('LAPIV_ROUTER_UNVERSIONED');
    const api = createApiRouter()
      .use('/users', Router().get('/', says(1)))
      .use('/other', says(2));
    const http = supertest(await listen(express().use(api)));

    const counts = [];
    for (const path of ['/users', '/v1/users/unknown', '/v1/other', '/v1/users', '/v2/users']) {
      await http.get(path);
      await tick();
      counts.push(warnings.length);
    }
    expect(counts).to.eql([0, 0, 0, 1, 1]);
    expect(warnings[0]).to.include("route.mount('/users', router)");
  });
});
