const Module = require('node:module');

/** Makes every `require` in this process resolve the given names to others. */
module.exports = function redirect(targets) {
  const resolve = Module._resolveFilename;
  Module._resolveFilename = function (request, ...rest) {
    return resolve.call(
      this,
      Object.hasOwn(targets, request) ? targets[request] : request,
      ...rest,
    );
  };
};
