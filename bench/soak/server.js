// An API with every driver, releases, decorated routes, and wrapped parsers and senders.
// It tells its parent how it is doing.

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

// Wrapped, so that no name says what it is.
const parseSigned = express.json({
  verify(req, _res, bytes) {
    if (req.headers['x-signature'] !== String(bytes.length)) throw new Error('Wrong signature.');
  },
});
const signed = (req, res, next) => parseSigned(req, res, next);

/** Wraps `res.json` or `res.send` as loggers and caches do, if the request's header asks for it. */
const wrapAsAsked = (header) => (req, res, next) => {
  const [name, manner] = req.get(header)?.split(' ') ?? [];
  const before = name && res[name];
  if (before) {
    res[name] = (content) => {
      if (manner === 'once') res[name] = before;
      return before.call(res, content);
    };
  }
  next();
};

const api = lapiv.createApiRouter({
  driver: ['uri', 'query_string', 'header', 'accept'],
  defaultVersion: async (req) => req.get('X-Account'),
  versions: { 1: { deprecated: '2026-01-01', sunset: '2999-01-01' }, 2: {}, 3: {} },
});
api.lapiv((route) => {
  route.use(wrapAsAsked('X-Wrap-Inside'));
  route.post('/signed', signed, (req, res) => res.send(req.body)).name('signed');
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
  signed: { '<=1': [lapiv.renameField('name', 'fullName'), lapiv.addedField('role')] },
  'products.show': { '<=2': [lapiv.renameField('price', 'cents')] },
});

const app = express().set('env', 'test').use(wrapAsAsked('X-Wrap-Before')).use('/api', api);
// eslint-disable-next-line no-unused-vars -- Express knows an error handler by its four parameters
app.use((error, _req, res, _next) => res.sendStatus(error.status ?? 500));
const server = app.listen(0, '127.0.0.1', () => process.send({ port: server.address().port }));
process.on('message', () => {
  globalThis.gc();
  process.send({ ...health, heapMegabytes: process.memoryUsage().heapUsed / 1e6 });
});
process.on('disconnect', () => process.exit());
