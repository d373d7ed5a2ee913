// The same Router modules, under app.use for each version and under route.mount().

const { handlerOf, replyOf, requireFromRoot, ROUTES } = require('./shape');

const { Router } = requireFromRoot('express');

function createModule() {
  const router = Router();
  for (const { method, path } of ROUTES) router[method](path || '/', handlerOf(1));
  return router;
}

const request = ({ resources, newest }) => ({
  paths: resources.map((resource) => `/api/v${newest}/${resource}/7`),
  reply: replyOf(1, '7'),
});

const plain = {
  setUp(app, { resources, versions }) {
    for (const resource of resources) {
      const router = createModule();
      for (const version of versions) app.use(`/api/v${version}/${resource}`, router);
    }
  },
  request,
};

const mounted = {
  setUp(app, { resources, versions }) {
    const api = requireFromRoot('express-lapiv').createApiRouter({ versions });
    api.lapiv((route) => {
      for (const resource of resources) route.mount(`/${resource}`, createModule());
    });
    app.use('/api', api);
  },
  request,
};

module.exports = { plain, mounted };
