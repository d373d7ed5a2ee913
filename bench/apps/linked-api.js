// For the command line: SCHEMAS linked schemas in three versions. With EDIT, a field that nearly
// every reply reaches is gone. With HOOK, version 1 has an `openapi` hook on every route.

const { createApiRouter, renameField, VersionMiddleware } = require('../..');
const { linkedApi } = require('./linked-schemas');

const { SCHEMAS = 500, EDIT, HOOK } = process.env;

class Unchanged extends VersionMiddleware {
  response() {}
  openapi() {}
}

exports.apiRouter = createApiRouter({ versions: ['1', '2', '3'] })
  .lapiv(linkedApi(Number(SCHEMAS), { edited: Boolean(EDIT) }).declare)
  .releases({
    all: {
      '<=1': [renameField('live', 'livemode'), ...(HOOK ? [Unchanged] : [])],
      '<=2': [renameField('meta', 'metadata'), renameField('created_at', 'created')],
    },
  });
