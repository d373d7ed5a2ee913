// One contender in a process of its own. It tells its parent its port, and its CPU time on request.

const contenders = require('./contenders');
const { requireFromRoot, shapeOf } = require('./shape');

async function main([name, routes, versions]) {
  const app = requireFromRoot('express')();
  await contenders[name].setUp(app, shapeOf(Number(routes), Number(versions)));

  let requests = 0;
  const server = app.listen(0, '127.0.0.1', () => process.send({ port: server.address().port }));
  server.on('request', () => requests++);
  process.on('message', () => {
    const { user, system } = process.cpuUsage();
    process.send({ microseconds: user + system, requests });
  });
  process.on('disconnect', () => process.exit());
}

main(process.argv.slice(2));
