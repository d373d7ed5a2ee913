// An API with every driver, releases and decorated routes. It tells its parent how it is doing.

const { subscribe } = require('node:diagnostics_channel');
const { Readable } = require('node:stream');
const { setImmediate: tick } = require('node:timers/promises');
const { createDecoratedController } = require('../apps/decorated');
const { requireFromRoot } = require('../apps/shape');

const express = requireFromRoot('express');
const lapiv = requireFromRoot('express-lapiv');
const { useGateways } = requireFromRoot('express-lapiv/routing-controllers');
const { z } = requireFromRoot('zod');

const health = { serverErrors: 0, unhandledRejections: 0, openStreams: 0, events: 0 };
process.on('unhandledRejection', () => health.unhandledRejections++);
subscribe('lapiv:request', ({ status }) => {
  health.events++;
  if (status >= 500) health.serverErrors++;
});

class Lenient extends lapiv.VersionStatement {}

class Envelope extends lapiv.VersionMiddleware {
  async response(reply) {
    await tick();
    reply.body = { data: reply.body };
  }
}

const controllerOf = (from) =>
  class {
    show(req) {
      return { from, id: req.params.id };
    }

    async store(req) {
      await tick();
      return { fullName: req.body.fullName, lenient: Lenient.permitted() };
    }

    endless() {
      health.openStreams++;
      const stream = new Readable({
        read: () => setImmediate(() => stream.push(Buffer.alloc(4096))),
      });
      return stream.on('close', () => health.openStreams--);
    }
  };

class UsersGateway extends lapiv.GatewayController {
  apiControllers = { 1: controllerOf(1), 3: controllerOf(3) };
}
const Products = createDecoratedController();
class ProductsGateway extends lapiv.GatewayController {
  apiControllers = [Products];
}

const api = lapiv.createApiRouter({
  driver: ['uri', 'query_string', 'header', 'accept'],
  defaultVersion: async (req) => req.get('X-Account'),
  versions: { 1: { deprecated: '2026-01-01', sunset: '2999-01-01' }, 2: {}, 3: {} },
});
api.lapiv((route) => {
  route
    .resource('/users', UsersGateway)
    .store.validate({ body: z.object({ fullName: z.string() }) });
  route.get('/endless', [UsersGateway, 'endless']);
  useGateways(route, { gateways: [ProductsGateway] });
});
api.releases({
  'users.store': {
    '<=1': [lapiv.renameField('name', 'fullName', { response: 'data' }), Lenient],
    '<=2': [Envelope],
  },
  'products.show': { '<=2': [lapiv.renameField('price', 'cents')] },
});

const app = express().set('env', 'test').use('/api', api);
const server = app.listen(0, '127.0.0.1', () => process.send({ port: server.address().port }));
process.on('message', () => {
  globalThis.gc();
  process.send({ ...health, heapMegabytes: process.memoryUsage().heapUsed / 1e6 });
});
process.on('disconnect', () => process.exit());
