import { expect } from 'chai';
import { createApiRouter } from 'express-lapiv';
import { Container, Service } from 'typedi';
import { controller, expectProblem, gateway, says, serve } from '../support/http';

const listed = (api) => api.routes().map(({ method, path, name }) => `${method} ${path} ${name}`);
const Full = gateway([controller('all', 'index', 'store', 'show', 'update', 'destroy')]);

describe('resource()', () => {
  it('declares the usual routes, named after the literal segments', () => {
    const api = createApiRouter().lapiv((route) =>
      route.group('/users/:user', (user) => user.resource('posts', Full, { param: 'slug' })),
    );
    expect(listed(api)).to.eql([
      'GET /users/:user/posts users.posts.index',
      'POST /users/:user/posts users.posts.store',
      'GET /users/:user/posts/:slug users.posts.show',
      'PUT /users/:user/posts/:slug users.posts.update',
      'PATCH /users/:user/posts/:slug users.posts.update',
      'DELETE /users/:user/posts/:slug users.posts.destroy',
    ]);
  });

  it('declares only what some controller has, or what `only` lists', () => {
    const api = createApiRouter().lapiv((route) => {
      route.resource('/a', gateway([controller(1, 'index'), controller(2, 'destroy')]));
      route.resource('/b', Full, { only: ['show'] });
    });
    expect(listed(api)).to.eql(['GET /a a.index', 'DELETE /a/:id a.destroy', 'GET /b/:id b.show']);
  });

  it('returns its routes by action', async () => {
    const http = await serve({}, (route) => route.resource('/a', Full).update.removedIn('2'));
    await http.patch('/api/v1/a/1').expect(200);
    for (const method of ['put', 'patch'])
      expectProblem(await http[method]('/api/v2/a/1'), 404, 'route_not_in_version');
  });
});

describe('controllers', () => {
  it('are built once for each router, at registration, and called on their instance', async () => {
    let built = 0;
    class Base {
      inherited() {
        return this.number;
      }
    }
    class Counted extends Base {
      number = ++built;
    }
    const declare = (route) => {
      route.get('/a', [gateway([Counted]), 'inherited']);
      route.get('/b', [gateway([Counted, Counted]), 'inherited']);
    };
    const [first, second] = [await serve({}, declare), await serve({}, declare)];
    expect(built).to.equal(2);
    await first.get('/api/v2/b').expect('1');
    await second.get('/api/v1/a').expect('2');
  });

  it('come from the container', async () => {
    @Service()
    class Greeter {
      greeting = 'hello';
    }
    @Service()
    class Injected {
      constructor(private greeter: Greeter) {}

      handle() {
        return this.greeter.greeting;
      }
    }
    await (
      await serve({ container: Container }, (route) => route.get('/a', gateway([Injected])))
    )
      .get('/api/v1/a')
      .expect('"hello"');
  });
});

describe('apiRouter.routes()', () => {
  it('gives one row of plain data for each method and path', () => {
    function auth() {}
    function audit() {}
    function legacy() {}
    class A1 {
      show() {}
    }
    const api = createApiRouter({ versions: [1, 2, 3, 4] }).lapiv((route) => {
      route.use(auth);
      route
        .get('/a/:id', audit, [gateway([A1]), 'show'])
        .name('a.show')
        .removedIn(3);
      route.get('/a/:key', says('new')).since(4);
    });
    const cell = {
      controller: 'A1',
      action: 'show',
      from: '1',
      middleware: ['auth', 'audit'],
      changes: [],
    };
    expect(api.releases({ 'a.show': { '1': [legacy] } }).routes()).to.eql([
      {
        method: 'GET',
        path: '/a/:id',
        name: 'a.show',
        versions: {
          1: { ...cell, changes: ['legacy'] },
          2: cell,
          3: null,
          4: { controller: null, action: null, from: null, middleware: ['auth'], changes: [] },
        },
      },
    ]);
  });
});
