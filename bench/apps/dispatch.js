// One API, served in several ways.

const { createApi } = require('./lapiv');
const peers = require('./peers');
const { handlerOf, oneRequest, replyOf } = require('./shape');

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

const lapivWith = (settings) => (app, shape) => app.use('/api', createApi(shape, settings));

const DEPRECATED = {
  1: {},
  2: {},
  3: { deprecated: '2026-06-01', sunset: '2999-06-01', link: 'https://example.com/upgrade' },
  4: {},
};

module.exports = {
  oneRoute: {
    setUp: (app) => app.get('/api/resource/:id', handlerOf(1)),
    request: oneRequest('/api/resource/7', replyOf(1, '7')),
  },

  lapiv: { setUp: lapivWith(), request: byPath },
  bareLookUp: { setUp: peers.bareLookUp, request: byPath },
  routerPerVersion: { setUp: peers.routerPerVersion, request: byPath },
  routesVersioning: { setUp: peers.routesVersioning, request: byHeader('Accept-Version') },
  versionRoute: { setUp: peers.versionRoute, request: byHeader('X-Api-Version') },
  nest: { setUp: peers.nest, request: byPath },

  header: {
    setUp: lapivWith({ options: { driver: 'header' } }),
    request: overResources(
      (resource) => `/api/${resource}/7`,
      (version) => ({ 'X-API-Version': String(version) }),
    ),
  },
  tenants: {
    setUp: lapivWith({ prefix: '/tenants/:tenant' }),
    request: overResources((resource, version) => `/api/v${version}/tenants/acme/${resource}/7`),
  },
  plainRoute: {
    setUp: (app, shape) => app.use('/api', createApi(shape).get('/health/:id', handlerOf(1))),
    request: oneRequest('/api/health/7', replyOf(1, '7')),
  },
  deprecated: { setUp: lapivWith({ options: { versions: DEPRECATED } }), request: byPath },
};
