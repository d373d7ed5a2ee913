import { tracingChannel } from 'node:diagnostics_channel';
import { IncomingMessage, ServerResponse } from 'node:http';
import { expect } from 'chai';
import express from 'express';
import { createApiRouter } from 'express-lapiv';
import fc from 'fast-check';
import { runs } from '../support/fuzz';
import { expectProblem, isExpress4, mount, rawRequest, says, serve } from '../support/http';
import { cleanUps } from '../support/setup.cjs';
import { allowDeprecations } from '../support/warnings';

const report = (req, res) => {
  const { method, url, baseUrl, originalUrl, params } = req;
  const seen = { method, url, baseUrl, originalUrl, params, trail: res.locals.trail };
  res.set('X-Seen', JSON.stringify({ route: req.route.path, ...seen })).end();
};
const rewrite = (change, signal) => (req, res, next) => {
  (res.locals.trail ??= []).push(req.route.path);
  Object.assign(req, change);
  next(signal);
};

const PLACES = {
  'behind a prefix': { options: {}, base: '/v1' },
  'with a header': { options: { driver: 'header' }, base: '' },
};

/** Builds one app on a plain router and on ours, and compares the replies to each request. */
async function expectSame({ options, base }, build, requests, prepare = undefined) {
  const plain = express.Router();
  build(plain, (declare) => declare(plain));
  const api = createApiRouter(options);
  build(api, (declare) => api.lapiv(declare));
  const servers = [
    await mount(express.Router().use(base || '/', plain), prepare),
    await mount(api, prepare),
  ];

  const statuses = [];
  for (const [method, path] of requests) {
    const [expected, actual] = await Promise.all(
      servers.map(async ({ origin }) => {
        const headers = { 'X-API-Version': '1' };
        const reply = await rawRequest(origin, `/api${base}${path}`, { method, headers });
        return [reply.status, reply.text, reply.headers['x-seen']];
      }),
    );
    expect(actual, `${method} ${path}`).to.eql(expected);
    statuses.push(actual[0]);
  }
  return statuses;
}

for (const [name, place] of Object.entries(PLACES)) {
  describe(`beside a plain router, ${name}`, () => {
    it('follows random rewrites of the URL and the method to the same route', async function () {
      this.timeout(0);
      const url = fc.constantFrom('', '/', '/a', '/b', '/a/7', '/b?q=1');
      const change = fc.oneof(
        fc.record({ url: url.filter(Boolean) }),
        fc.record({ method: fc.constantFrom('GET', 'POST') }),
        fc.constant({}),
      );
      const route = fc.record({
        method: fc.constantFrom('get', 'post', 'head', 'all'),
        path: fc.constantFrom('/', '/a', '/b', '/:x', '/a/:id'),
        change: fc.option(change, { freq: 3 }),
        signal: fc.constantFrom('route', 'route', undefined, 'router'),
        isAfterMiddleware: fc.boolean(),
      });
      const requests = fc.array(fc.tuple(fc.constantFrom('GET', 'POST', 'HEAD'), url), {
        minLength: 8,
        maxLength: 8,
      });
      const property = fc.asyncProperty(
        fc.array(route, { minLength: 3, maxLength: 8 }),
        requests,
        async (routes, sent) => {
          const build = (router, declare) => {
            for (const { method, path, change, signal, isAfterMiddleware } of routes) {
              if (isAfterMiddleware) router.use((_req, _res, next) => next());
              declare((to) => to[method](path, change ? rewrite(change, signal) : report));
            }
          };
          await expectSame(place, build, sent);
        },
      );
      await fc.assert(property, runs(60));
    });

    it('serves an alias on the root path', async () => {
      const build = (_router, declare) =>
        declare((route) => {
          route.get('/', rewrite({ url: '/users/7' }, 'route'));
          route.get('/users/:id', report);
        });
      expect(await expectSame(place, build, [['GET', '']])).to.eql([200]);
    });

    const refuse = (_req, res) => res.sendStatus(403);
    const PARAMS = {
      'a name': [(router) => router.param('id', refuse), 403],
      'a name with a colon': [(router) => router.param(':id', refuse), isExpress4 ? 403 : 200],
      "next('route')": [(router) => router.param('id', (_req, _res, next) => next('route')), 404],
      ...(isExpress4 && {
        'a converter': [
          (router) => {
            router.param((_name, status) => (_req, res) => res.sendStatus(status));
            router.param('id', 418);
          },
          418,
        ],
      }),
    };
    for (const [form, [addParam, status]] of Object.entries(PARAMS)) {
      it(`takes param() with ${form}`, async () => {
        allowDeprecations(/^router\.param\(/);
        const build = (router, declare) => {
          addParam(router);
          declare((route) => route.get('/users/:id', report));
        };
        expect(await expectSame(place, build, [['GET', '/users/7']])).to.eql([status]);
      });
    }

    const EARLIER = {
      'locks res.locals': (_req, res) =>
        Object.defineProperty(res, 'locals', { writable: false, configurable: false }),
      'makes res.locals an accessor': (_req, res) => {
        let reads = 0;
        Object.defineProperty(res, 'locals', { get: () => ({ trail: ++reads }) });
      },
      'has sent the headers': (_req, res) => res.flushHeaders(),
    };
    for (const [deed, work] of Object.entries(EARLIER)) {
      it(`serves after middleware that ${deed}`, async () => {
        const build = (_router, declare) =>
          declare((route) => route.get('/a', (_req, res) => res.end(JSON.stringify(res.locals))));
        const prepare = (app) =>
          app.use((req, res, next) => {
            work(req, res);
            next();
          });
        expect(await expectSame(place, build, [['GET', '/a']], prepare)).to.eql([200]);
      });
    }
  });
}

describe('a mistaken call of param()', () => {
  for (const args of [['id'], ['id', 7]]) {
    it(`throws Express's own error for ${JSON.stringify(args)}`, () => {
      const errorOf = (router) => {
        try {
          router.param(...args);
        } catch (error) {
          return error.message;
        }
      };
      expect(errorOf(createApiRouter())).to.be.a('string').and.equal(errorOf(express.Router()));
    });
  }
});

describe('a rewritten request', () => {
  const start = () =>
    serve({ driver: 'query_string', versions: [1, 2], defaultVersion: 2 }, (route) => {
      route.get('/me', rewrite({ url: '/users/7' }, 'route'));
      route.get('/newest', rewrite({ url: '/users/7?v=2' }, 'route'));
      route.get('/latest', rewrite({ url: '/news' }, 'route'));
      route.get('/users/:id', (req, res) => res.json(req.apiVersion));
      route.get('/news', says('news')).since(2);
    });

  it('keeps its version, unless the new URL names one', async () => {
    const http = await start();
    await http.get('/api/me?v=1').expect('"1"').expect('X-API-Version', '1');
    if (!isExpress4) await http.get('/api/newest?v=1').expect('"2"').expect('X-API-Version', '2');
  });

  it('reaches no route that its version lacks', async () => {
    expectProblem(await (await start()).get('/api/latest?v=1'), 404, 'route_not_in_version');
  });
});

describe('HEAD, once its own route is removed', () => {
  for (const general of ['/users/me', '/users/:id']) {
    it(`is answered by GET ${general}`, async () => {
      const http = await serve({ versions: [1, 2] }, (route) => {
        route.head('/users/me', (_req, res) => res.sendStatus(204)).removedIn(2);
        route.get(general, says('user'));
      });
      await http.head('/api/v1/users/me').expect(204);
      await http.head('/api/v2/users/me').expect(200);
    });
  }
});

describe('a second API router', () => {
  async function start(second) {
    const first = createApiRouter({
      driver: 'header',
      reportVersions: true,
      versions: { 1: { deprecated: '2020-01-01', link: '/first' }, 3: {} },
    }).lapiv((route) => route.get('/a', (_req, _res, next) => next('route')));
    const api = createApiRouter({ driver: 'query_string', ...second }).lapiv((route) =>
      route.get('/a', (req, res) => res.json(req.apiVersion)),
    );
    return mount(express.Router().use(first, api));
  }

  it('takes a declined request over, with its own version and headers', async () => {
    const http = await start({ versions: [1, 2] });
    const { body, headers } = await http.get('/api/a?v=2').set('X-API-Version', '1');
    expect([body, headers['x-api-version']]).to.eql(['2', '2']);
    expect(headers).not.to.have.any.keys('deprecation', 'link', 'api-supported-versions');
    expect(headers.vary).to.include('X-API-Version');
  });

  it("refuses without the first router's version", async () => {
    const onError = (error, req, res) => res.json([error.code, req.apiVersion ?? null]);
    const http = await start({ onError });
    const { body, headers } = await http.get('/api/a').set('X-API-Version', '1');
    expect(body).to.eql(['version_missing', null]);
    expect(headers).not.to.have.any.keys('x-api-version', 'api-deprecated-versions');
  });
});

(isExpress4 ? describe.skip : describe)("Express's tracing channel", () => {
  it('gets the template, and only real requests', async () => {
    const messages = [];
    const listeners = { start: (message) => messages.push(message) };
    const channel = tracingChannel('express.router.request');
    channel.subscribe(listeners);
    cleanUps.push(() => channel.unsubscribe(listeners));

    const http = await serve({ strict: true }, (route) => {
      route.get('/files/:name.json', says('json'));
      route.get('/files/*rest', says('other'));
    });
    await http.get('/api/v1/files/a.json').expect('"json"');
    expect(messages.map(({ route }) => route)).to.include.members([
      '/v:version',
      '/files/:name.json',
    ]);
    for (const { req, res } of messages) {
      expect(req).to.be.instanceOf(IncomingMessage);
      expect(res).to.be.instanceOf(ServerResponse);
    }
  });
});
