import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { createServer, get, ServerResponse } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { expect } from 'chai';
import express from 'express';
import { createApiRouter } from 'express-lapiv';
import { WebSocket, WebSocketServer } from 'ws';
import { gateway, says, serve } from '../support/http';
import { cleanUps } from '../support/setup.cjs';

describe('the channel lapiv:request', () => {
  let events;
  const collect = (event) => events.push(event);
  beforeEach(() => subscribe('lapiv:request', collect) ?? (events = []));
  afterEach(() => unsubscribe('lapiv:request', collect));

  async function settled(count) {
    while (events.length < count) await delay(2);
    await delay(10);
    expect(events).to.have.length(count);
    return events;
  }

  class UsersV1 {
    show = () => 'user';
  }
  const start = () =>
    serve({ versions: { 1: { deprecated: '2020-01-01' }, 2: {} } }, (route) => {
      route.get('/:kind/7', (_req, _res, next) => next('route'));
      route.resource('/users', gateway([UsersV1]));
    });

  it('gets one event for a request, about the route that served it', async () => {
    await (await start()).get('/api/v1.5/users/7');
    const [{ req, durationMs, ...rest }] = await settled(1);
    expect(rest).to.eql({
      version: '1',
      method: 'GET',
      route: '/users/:id',
      name: 'users.show',
      controller: 'UsersV1',
      action: 'show',
      deprecated: true,
      status: 200,
    });
    expect(req.originalUrl).to.equal('/api/v1.5/users/7');
    expect(durationMs).to.be.above(0);
  });

  it("gets no client's text with a refusal, and nothing for other requests", async () => {
    const http = await start();
    await http.get('/api/v1/unknown');
    await http.options('/api/v1/users/8');
    await http.get('/api/v1junk/users/8');
    expect((await settled(1))[0]).to.include({
      version: undefined,
      route: '/users/:id',
      controller: undefined,
      deprecated: false,
      status: 400,
    });
  });

  for (const place of ['in the action', 'before the router']) {
    it(`gets one event when the client hangs up ${place}`, async () => {
      const hangUp = async (_req, res, next) => {
        request.destroy();
        await once(res, 'close');
        next();
      };
      const isEarly = place === 'before the router';
      const http = await serve(
        {},
        (route) => route.get('/a', isEarly ? [] : hangUp, says(1)),
        undefined,
        (app) => isEarly && app.use(hangUp),
      );
      const request = get(`${http.origin}/api/v1/a`).on('error', () => {});
      expect((await settled(1))[0]).to.include({ version: '1', route: '/a', status: 499 });
    });
  }

  const ENTRANCES = {
    'as an ordinary request': () => {},
    "through the event 'upgrade'": (server, app) =>
      server.on('upgrade', (req) => app(req, new ServerResponse(req))),
    "through 'upgrade', with the socket assigned": (server, app) =>
      server.on('upgrade', (req, socket) => {
        const res = new ServerResponse(req);
        res.assignSocket(socket);
        app(req, res);
      }),
  };
  for (const [entrance, prepare] of Object.entries(ENTRANCES)) {
    for (const status of [101, 401]) {
      it(`counts a WebSocket that comes ${entrance} as ${status}`, async () => {
        const sockets = new WebSocketServer({ noServer: true, verifyClient: () => status === 101 });
        const api = createApiRouter().lapiv((route) =>
          route.get('/live', (req) =>
            sockets.handleUpgrade(req, req.socket, Buffer.alloc(0), (peer) => peer.send('hello')),
          ),
        );
        const app = express().use(api);
        const server = createServer(app).listen(0, '127.0.0.1');
        cleanUps.push(() => server.close());
        prepare(server, app);
        await once(server, 'listening');

        const client = new WebSocket(`ws://127.0.0.1:${server.address().port}/v1/live`);
        const first = await once(client, 'message').then(String, ({ message }) => message);
        client.terminate();
        expect(first).to.include(status === 101 ? 'hello' : '401');
        expect((await settled(1))[0]).to.include({ route: '/live', status });
      });
    }
  }
});
