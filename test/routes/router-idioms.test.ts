import { expect } from 'chai';
import { Router } from 'express';
import { createApiRouter } from 'express-lapiv';
import { expectConfigError, gatewayOf, mount, says, serve } from '../support/http';
import { note, sendTrail, trailOf } from '../support/steps';

const load = (label) => (_req, res, next, value) =>
  trailOf(res).push(`${label} ${value}`) && next();
const fail = (_req, _res, next) => next(Object.assign(new Error('No.'), { status: 409 }));
const handle = (label) => (_error, _req, res, _next) =>
  res.status(422).json([...trailOf(res), label]);
const pass = (label) => (error, _req, res, next) => trailOf(res).push(label) && next(error);

/** `group` is the builder's own, or a nested Router. */
const APPS = {
  'a list of paths': [
    ['/a', '/b/7', '/c', '/d'],
    (route) => route.get(['/a', ['/b/:id', '/c']], (req, res) => res.json([req.params])),
  ],
  'a list of paths that overlap, which is still one route': [
    ['/a', '/b'],
    (route) => {
      route.get(['/a', '/:other'], note('list'));
      route.get('/:any', sendTrail);
    },
  ],
  'nested lists of handlers': [
    ['/a'],
    (route) => route.get('/a', [note(1), [note(2)]], [[note(3), sendTrail]]),
  ],
  'error handlers after the target': [
    ['/a', '/b', '/c'],
    (route) => {
      route.get('/a', fail, pass('first'), [handle('second')]);
      route.get('/b', sendTrail, handle('unused'));
      route.get('/c', fail, (_error, _req, _res, next) => next());
      route.get('/c', says('cleared'));
    },
  ],
  'error handlers in use(), for the routes before them': [
    ['/a', '/inner/a', '/other/a', '/after'],
    (route, group) => {
      route.get('/a', fail);
      group(route, '/inner', (inner) => {
        inner.get('/a', fail, pass('own'));
        inner.use(pass('inner'));
      });
      group(route, '/other', (other) => other.get('/a', fail));
      route.use(handle('outer'));
      route.get('/after', fail);
    },
  ],
  'an error handler in use(), for what res reports': [
    ['/file', '/format'],
    (route) => {
      route.get('/file', (_req, res) => res.sendFile('/no/such/file'));
      route.get('/format', (_req, res) => res.format({}));
      route.use(handle('outer'));
    },
  ],
  'param() callbacks of their own groups': [
    ['/users/7', '/orders/8', '/9', '/orgs/1/items/2'],
    (route, group) => {
      for (const name of ['users', 'orders']) {
        group(route, `/${name}`, (inner) => {
          inner.use(note('guard')).get('/:id', sendTrail);
          inner.param('id', load(name));
        });
      }
      route.get('/:id', sendTrail);
      route.param('org', load('org'));
      group(route, '/orgs/:org', (inner) =>
        inner.use(note('guard')).param('item', load('item')).get('/items/:item', sendTrail),
      );
    },
  ],
};

describe('the builder', () => {
  for (const [idiom, [paths, declare]] of Object.entries(APPS)) {
    it(`takes ${idiom}, as a Router does`, async () => {
      const router = Router();
      declare(router, (parent, prefix, callback) => {
        const nested = Router({ mergeParams: true });
        callback(nested);
        parent.use(prefix, nested);
      });
      const plain = await mount(router);
      const ours = await serve({}, (route) =>
        declare(route, (parent, ...args) => parent.group(...args)),
      );
      for (const path of paths) {
        const { status, text } = await plain.get(`/api${path}`);
        await ours.get(`/api/v1${path}`).expect(status, text);
      }
    });
  }

  it('gives a param() callback to its groups, and not to another call of lapiv()', async () => {
    const api = createApiRouter()
      .lapiv((route) =>
        route.param('id', load('first')).group('/a', (group) => group.get('/:id', sendTrail)),
      )
      .lapiv((route) => route.get('/b/:id', sendTrail));
    const http = await mount(api);
    await http.get('/api/v1/a/7').expect(['first 7']);
    await http.get('/api/v1/b/7').expect([]);
  });

  it('takes a gateway in a list of handlers, and names a list of paths after its first', async () => {
    const http = await serve({}, (route) =>
      route.get(['/a', '/b'], [note(1), [gatewayOf(1), 'handle']], handle('unused')).name('a'),
    );
    await http.get('/api/v1/b').expect('"1"');
    expect(http.api.url('a')).to.equal('/v1/a');
  });

  const MISTAKES = [
    ['route_invalid', "route.get('/users', list)", (route) => route.route('/a')],
    ['route_invalid', 'apiRouter.options(', (route) => route.options('/a', says(1))],
    ['route_invalid', 'route.all(', (route) => route.purge('/a', says(1))],
    ['route_invalid', 'route.group(', (route) => route.use('/a', note(1))],
    ['route_invalid', 'route.post(…)', (route) => route.get('/a', says(1)).post('/a', says(1))],
    ['route_invalid', 'route.mount(…)', (route) => route.get('/a', says(1)).mount('/b', Router())],
    ['route_invalid', 'apiRouter.lapiv(', () => createApiRouter().mount('/a', Router())],
    ['route_invalid', "route.param('id'", (route) => route.param('id')],
    ['route_invalid', "route.param('id'", (route) => route.param(load('id'))],
    ['route_invalid', 'End it with', (route) => route.get('/a', handle('alone'))],
    ['route_invalid', 'End it with', (route) => route.get('/a', [])],
    ['path_invalid', 'route.mount(', (route) => route.get(/^\/a/, says(1))],
    ['path_invalid', "'/users/:id'", (route) => route.get([], says(1))],
    ['path_invalid', "'/users/:id'", (route) => route.get(says(1))],
    ['path_invalid', "'/users/:id'", (route) => route.mount(Router())],
  ];
  for (const [code, remedy, declare] of MISTAKES) {
    it(`shows what to write for ${String(declare).replace(/.*?=>\s*/, '')}`, () => {
      expectConfigError(() => createApiRouter().lapiv(declare), code, remedy);
    });
  }
});
