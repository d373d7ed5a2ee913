// The API that every contender serves: resources of five routes, rewritten in every fourth version.

const { createRequire } = require('node:module');
const { join } = require('node:path');

/** Loads the build under test, and the project's own node_modules, so that all run on one Express. */
const requireFromRoot = createRequire(
  join(process.env.LAPIV_BENCH_BUILD ?? join(__dirname, '../..'), 'package.json'),
);

/** For a child process that is to load another build, or this one. */
const environmentFor = (build) => ({ ...process.env, LAPIV_BENCH_BUILD: build?.folder });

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

/** A contender's `request`, if it has only one. */
const oneRequest = (path, reply) => () => ({ paths: [path], reply });

module.exports = {
  requireFromRoot,
  environmentFor,
  oneRequest,
  ROUTES,
  range,
  shapeOf,
  replyOf,
  handlerOf,
};
