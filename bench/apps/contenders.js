// A contender sets up an app, and says what to request and what the reply must be.

const { createDecoratedController } = require('./decorated');
const { createApi } = require('./lapiv');
const peers = require('./peers');
const { requireFromRoot, handlerOf, range, replyOf } = require('./shape');

const lapiv = requireFromRoot('express-lapiv');

const overResources =
  (pathOf, headersOf = () => ({})) =>
  (shape) => ({
    paths: shape.resources.map((resource) => pathOf(resource, shape.newest)),
    headers: headersOf(shape.newest),
    reply: replyOf(shape.servingVersion(shape.newest), '7'),
  });
const byPath = overResources((resource, version) => `/api/v${version}/${resource}/7`);
const byHeader = (name) =>
  overResources(
    (resource) => `/api/${resource}/7`,
    (version) => ({ [name]: `${version}.0.0` }),
  );
const one = (path, reply) => () => ({ paths: [path], headers: {}, reply });

const lapivWith = (settings) => (app, shape) => app.use('/api', createApi(shape, settings));

const item = (id) => ({
  id,
  title: `Item ${id}`,
  cents: 2400,
  stock: 12,
  colour: 'blue',
  giftWrap: false,
  tags: ['tea'],
});
const oldItem = ({ id, title, cents, stock, tags }) => ({
  id,
  tags,
  name: title,
  price: cents,
  available: stock > 0,
  stock,
});

function list(length, version) {
  const items = range(length).map(item);
  return {
    setUp(app) {
      const api = lapiv.createApiRouter({ versions: [1, 2] });
      api.lapiv((route) => route.get('/items', (_req, res) => res.json(items)));
      const changes = [
        lapiv.renameField('name', 'title'),
        lapiv.renameField('price', 'cents'),
        lapiv.addedField('giftWrap'),
        lapiv.addedField('colour'),
        lapiv.removedField('available', ({ stock }) => stock > 0),
      ];
      app.use('/api', api.releases({ all: { '<=1': changes } }));
    },
    request: one(`/api/v${version}/items`, version === 1 ? items.map(oldItem) : items),
  };
}

function oneRoute(middleware = () => {}) {
  const handler = handlerOf(1);
  return {
    setUp: (app) =>
      app.get('/api/resource/:id', (req, res) => {
        middleware(req, res);
        handler(req, res);
      }),
    request: one('/api/resource/7', replyOf(1, '7')),
  };
}

const DEPRECATED = {
  1: {},
  2: {},
  3: { deprecated: '2026-06-01', sunset: '2999-06-01', link: 'https://example.com/upgrade' },
  4: {},
};

module.exports = {
  baseline: oneRoute(),
  'baseline-dictionary': oneRoute(require('../../dist/dispatch/dictionary-mode').useDictionaryMode),

  lapiv: { setUp: lapivWith(), request: byPath },
  'router-per-version': { setUp: peers.routerPerVersion, request: byPath },
  'express-routes-versioning': {
    setUp: peers.routesVersioning,
    request: byHeader('Accept-Version'),
  },
  'express-version-route': { setUp: peers.versionRoute, request: byHeader('X-Api-Version') },
  nestjs: { setUp: peers.nest, request: byPath },

  'lapiv-header': {
    setUp: lapivWith({ options: { driver: 'header' } }),
    request: overResources(
      (resource) => `/api/${resource}/7`,
      (version) => ({ 'X-API-Version': String(version) }),
    ),
  },
  'lapiv-tenants': {
    setUp: lapivWith({ prefix: '/tenants/:tenant' }),
    request: overResources((resource, version) => `/api/v${version}/tenants/acme/${resource}/7`),
  },
  'lapiv-not-ours': {
    setUp: (app, shape) => app.use('/api', createApi(shape).get('/health/:id', handlerOf(1))),
    request: one('/api/health/7', replyOf(1, '7')),
  },
  'lapiv-deprecated': { setUp: lapivWith({ options: { versions: DEPRECATED } }), request: byPath },

  'list-100': list(100, 2),
  'list-100-changed': list(100, 1),
  'list-1000-changed': list(1000, 1),

  'decorated-plain': {
    setUp(app) {
      const controllers = [createDecoratedController()];
      requireFromRoot('routing-controllers').useExpressServer(app, {
        controllers,
        routePrefix: '/api',
      });
    },
    request: one('/api/products/7', replyOf(1, '7')),
  },
  'decorated-versioned': {
    setUp(app) {
      const { useGateways } = requireFromRoot('express-lapiv/routing-controllers');
      class ProductsGateway extends lapiv.GatewayController {
        apiControllers = [createDecoratedController()];
      }
      requireFromRoot('reflect-metadata');
      const api = lapiv.createApiRouter({ versions: [1, 2] });
      app.use(
        '/api',
        api.lapiv((route) => useGateways(route, { gateways: [ProductsGateway] })),
      );
    },
    request: one('/api/v2/products/7', replyOf(1, '7')),
  },
};
