const { requireFromRoot, ROUTES, replyOf } = require('./shape');

const { createApiRouter, GatewayController } = requireFromRoot('express-lapiv');

function controllerOf(from) {
  class Controller {}
  for (const { action } of ROUTES) {
    Controller.prototype[action] = (req) => replyOf(from, req.params.id);
  }
  return Controller;
}

/** `bodySchema` gives the schema of a write route. */
function createApi({ resources, versions, rewrites }, { options, prefix = '', bodySchema } = {}) {
  const api = createApiRouter({ versions, ...options });
  return api.lapiv((route) => {
    for (const resource of resources) {
      class Gateway extends GatewayController {
        apiControllers = Object.fromEntries(rewrites.map((from) => [from, controllerOf(from)]));
      }
      for (const { action, method, path } of ROUTES) {
        const declared = route[method](`${prefix}/${resource}${path}`, [Gateway, action]);
        if (bodySchema && (method === 'post' || method === 'put')) {
          declared.validate({ body: bodySchema(`${resource}${action}`) });
        }
      }
    }
  });
}

module.exports = { createApi };
