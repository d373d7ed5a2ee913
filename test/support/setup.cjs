// Tests and the example import the package by its name, and get the source.
require('./redirect.cjs')({
  'express-lapiv': require.resolve('../../src/index.ts'),
  'express-lapiv/openapi': require.resolve('../../src/openapi/index.ts'),
  'express-lapiv/routing-controllers': require.resolve('../../src/routing-controllers/index.ts'),
});

/** What a test has registered to stop or delete when it ends. */
exports.cleanUps = [];

exports.mochaHooks = {
  async afterEach() {
    for (const cleanUp of exports.cleanUps.splice(0).reverse()) await cleanUp();
  },
};
