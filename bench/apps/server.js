// One contender in a process of its own. It tells its parent what to request, and then its CPU time.
//
// A contender has setUp(app, shape), and request(shape), which gives { paths, reply } and
// optionally a method, headers and a body.

const { DICTIONARY_MODE_HELPS, useDictionaryMode } = require('../../dist/dispatch/dictionary-mode');
const { requireFromRoot, shapeOf } = require('./shape');

async function main([file, name, routes, versions]) {
  const contender = require(`./${file}`)[name];
  const shape = shapeOf(Number(routes), Number(versions));
  const app = requireFromRoot('express')();
  // This gain has nothing to do with versioning, so every contender gets it.
  if (DICTIONARY_MODE_HELPS) {
    app.use((req, res, next) => {
      useDictionaryMode(req, res);
      next();
    });
  }
  await contender.setUp(app, shape);

  let requests = 0;
  const server = app.listen(0, '127.0.0.1', () =>
    process.send({ port: server.address().port, request: contender.request(shape) }),
  );
  server.on('request', () => requests++);
  process.on('message', () => {
    const { user, system } = process.cpuUsage();
    process.send({ microseconds: user + system, requests });
  });
  process.on('disconnect', () => process.exit());
}

main(process.argv.slice(2));
