const { requireFromRoot, replyOf } = require('./shape');

/** One routing-controllers class, with `GET /products/:id`. */
function createDecoratedController() {
  requireFromRoot('reflect-metadata');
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

module.exports = { createDecoratedController };
