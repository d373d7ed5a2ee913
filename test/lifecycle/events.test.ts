import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { expect } from 'chai';
import { gateway, says, serve } from '../support/http';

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
});
