// Each peer is written as its own docs advise.

const { requireFromRoot, ROUTES, handlerOf, replyOf } = require('./shape');

const express = requireFromRoot('express');

function addRoutes(router, prefix, { resources }, handlerFor) {
  for (const resource of resources) {
    for (const { method, path } of ROUTES)
      router[method](`${prefix}/${resource}${path}`, handlerFor());
  }
  return router;
}

/** No versioning at all: only the routers that a tracing tool needs to see the route's template. */
function bareLookUp(app, { resources, newest, servingVersion }) {
  const routers = new Map(
    resources.map((resource) => [
      resource,
      express.Router().get(`/${resource}/:id`, handlerOf(servingVersion(newest))),
    ]),
  );
  const lookUp = (req, res, next) =>
    routers.get(req.url.slice(1, req.url.indexOf('/', 1)))(req, res, next);
  app.use('/api', express.Router().use('/v:version', lookUp));
}

function routerPerVersion(app, shape) {
  for (const version of shape.versions) {
    app.use(
      `/api/v${version}`,
      addRoutes(express.Router(), '', shape, () => handlerOf(shape.servingVersion(version))),
    );
  }
}

function routesVersioning(app, shape) {
  const versioning = require('express-routes-versioning')();
  const byVersion = () =>
    Object.fromEntries(shape.rewrites.map((from) => [`^${from}.0.0`, handlerOf(from)]));
  addRoutes(app, '/api', shape, () => versioning(byVersion(), handlerOf(shape.rewrites.at(-1))));
}

function versionRoute(app, shape) {
  const versionRouter = require('express-version-route');
  app.use(require('express-version-request').setVersionByHeader());
  const byRange = () =>
    new Map(shape.rewrites.map((from) => [`>=${from} <${from + 4}`, handlerOf(from)]));
  addRoutes(app, '/api', shape, () => versionRouter.route(byRange()));
}

async function nest(app, shape) {
  require('reflect-metadata');
  const common = require('@nestjs/common');
  const { NestFactory } = require('@nestjs/core');
  const { ExpressAdapter } = require('@nestjs/platform-express');
  const decorators = { get: common.Get, post: common.Post, put: common.Put, delete: common.Delete };

  const controllers = shape.resources.flatMap((resource) =>
    shape.rewrites.map((from) => {
      class Controller {}
      const { prototype } = Controller;
      for (const { action, method, path } of ROUTES) {
        prototype[action] = (id) => replyOf(from, id);
        common.Param('id')(prototype, action, 0);
        decorators[method](path)(
          prototype,
          action,
          Object.getOwnPropertyDescriptor(prototype, action),
        );
      }
      const version = shape.versions
        .filter((each) => shape.servingVersion(each) === from)
        .map(String);
      common.Controller({ path: resource, version })(Controller);
      return Controller;
    }),
  );
  class AppModule {}
  common.Module({ controllers })(AppModule);

  const nestApp = await NestFactory.create(AppModule, new ExpressAdapter(app), { logger: false });
  await nestApp.setGlobalPrefix('api').enableVersioning({ type: common.VersioningType.URI }).init();
}

module.exports = { bareLookUp, routerPerVersion, routesVersioning, versionRoute, nest };
