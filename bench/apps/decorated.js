// One decorated action, on routing-controllers alone and under versioning.

const { oneRequest, requireFromRoot, replyOf } = require('./shape');

requireFromRoot('reflect-metadata');

/** One routing-controllers class, with `GET /products/:id`. */
function createDecoratedController() {
  const { Get, JsonController, Param } = requireFromRoot('routing-controllers');
  class Products {
    show(id) {
      return replyOf(1, id);
    }
  }
  Reflect.defineMetadata('design:paramtypes', [String], Products.prototype, 'show');
  Param('id')(Products.prototype, 'show', 0);
  Get('/:id')(Products.prototype, 'show');
  JsonController('/products')(Products);
  return Products;
}

const plain = {
  setUp(app) {
    const controllers = [createDecoratedController()];
    const { useExpressServer } = requireFromRoot('routing-controllers');
    useExpressServer(app, { controllers, routePrefix: '/api' });
  },
  request: oneRequest('/api/products/7', replyOf(1, '7')),
};

const versioned = {
  setUp(app) {
    const { createApiRouter, GatewayController } = requireFromRoot('express-lapiv');
    const { useGateways } = requireFromRoot('express-lapiv/routing-controllers');
    class ProductsGateway extends GatewayController {
      apiControllers = [createDecoratedController()];
    }
    const api = createApiRouter({ versions: [1, 2] });
    api.lapiv((route) => useGateways(route, { gateways: [ProductsGateway] }));
    app.use('/api', api);
  },
  request: oneRequest('/api/v2/products/7', replyOf(1, '7')),
};

module.exports = { createDecoratedController, plain, versioned };
