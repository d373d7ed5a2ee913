import { once } from 'node:events';
import http from 'node:http';
import { expect } from 'chai';
import express from 'express';
import { ConfigError, createApiRouter, GatewayController } from 'express-lapiv';
import supertest from 'supertest';
import { cleanUps } from './setup.cjs';

export const isExpress4 = process.env.EXPRESS_MAJOR === '4';

export async function listen(app) {
  const server = http.createServer(app).listen(0, '127.0.0.1');
  await once(server, 'listening');
  cleanUps.push(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

export async function freePort() {
  const server = http.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Serves a router under /api, with a 404 and an error handler of the app's own behind it. */
export async function mount(api, prepare = (_app) => {}) {
  const app = express();
  const errors = [];
  app.set('env', 'test');
  prepare(app);
  app.use('/api', api);
  app.use((_req, res) => res.status(404).json({ app: 'not found' }));
  app.use((error, _req, res, next) => {
    errors.push(error);
    if (res.headersSent) next(error);
    else res.status(error.status ?? 500).json({ app: 'error' });
  });
  const origin = await listen(app);
  return Object.assign(supertest(origin), { api, origin, errors });
}

export function serve(options, declare, releases = undefined, prepare = undefined) {
  const api = createApiRouter(options).lapiv(declare);
  return mount(releases ? api.releases(releases) : api, prepare);
}

export function gateway(apiControllers) {
  return class TestGateway extends GatewayController {
    apiControllers = apiControllers;
  };
}

/** A controller whose actions answer with `label`. */
export function controller(label, ...actions) {
  class Controller {}
  for (const action of actions.length > 0 ? actions : ['handle'])
    Controller.prototype[action] = () => label;
  return Controller;
}

/** A gateway whose `handle` answers with the version of the controller. */
export function gatewayOf(...versions) {
  return gateway(
    Object.fromEntries(versions.map((version) => [version, controller(String(version))])),
  );
}

export const says = (body) => (_req, res) => res.json(body);
export const echo = (req, res) => res.json(req.body);

export function expectProblem(response, status, code) {
  expect(response.body).to.include({ status, code });
  expect(response.status).to.equal(status);
  expect(response.type).to.equal('application/problem+json');
  expect(response.headers['cache-control']).to.equal('no-store');
  return response.body;
}

export function expectConfigError(work, code, text = '') {
  expect(work).to.throw(ConfigError, text).with.property('code', code);
}

/** Sends the path and the headers exactly as given. */
export function rawRequest(origin, path, { body = undefined, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const request = http.request(origin, { path, agent: false, ...options }, (response) => {
      const chunks = [];
      response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
      response.on('end', () => {
        const bytes = Buffer.concat(chunks);
        resolve({
          status: response.statusCode,
          headers: response.headers,
          bytes,
          text: String(bytes),
        });
      });
    });
    request.on('error', reject).end(body);
  });
}
