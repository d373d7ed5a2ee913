// The API that every contender serves: resources of five routes, rewritten in every fourth version.

const { createRequire } = require('node:module');

/** Loads from the project's own node_modules, so that all contenders run on one Express. */
const requireFromRoot = createRequire(require.resolve('../../package.json'));

const ROUTES = [
  { action: 'index', method: 'get', path: '' },
  { action: 'store', method: 'post', path: '' },
  { action: 'show', method: 'get', path: '/:id' },
  { action: 'update', method: 'put', path: '/:id' },
  { action: 'destroy', method: 'delete', path: '/:id' },
];

const range = (length) => Array.from({ length }, (_, at) => at + 1);

function shapeOf(routeCount, versionCount) {
  const versions = range(versionCount);
  const rewrites = versions.filter((version) => version % 4 === 1);
  return {
    resources: range(routeCount / ROUTES.length).map((number) => `resource${number}`),
    versions,
    rewrites,
    newest: versionCount,
    servingVersion: (version) => rewrites.findLast((rewrite) => rewrite <= version),
  };
}

const replyOf = (from, id) => ({ id, from, name: 'Teapot', cents: 2400 });
const handlerOf = (from) => (req, res) => res.json(replyOf(from, req.params.id));

module.exports = { requireFromRoot, ROUTES, range, shapeOf, replyOf, handlerOf };
