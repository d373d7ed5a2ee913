import { expect } from 'chai';
import { createApiRouter } from 'express-lapiv';
import { useGateways } from 'express-lapiv/routing-controllers';
import {
  Authorized,
  Get,
  HttpCode,
  Interceptor,
  JsonController,
  Method,
  Middleware,
  Param,
  UseBefore,
} from 'routing-controllers';
import { controller, expectConfigError, expectProblem, serve } from '../support/http';
import { OPTIONS, serveControllers, usersGateway, stamp } from './support';

const declaring =
  (controllers, options = {}) =>
  () =>
    createApiRouter().lapiv((route) =>
      useGateways(route, { ...OPTIONS, gateways: [usersGateway(controllers)], ...options }),
    );

// prettier-ignore
describe('decorated controllers by version', () => {
  @JsonController('/users')
  class V1 {
    @Get() index() { return 'index 1'; }
    @Get('/:id') show(@Param('id') id: number) { return [1, id]; }
  }
  @JsonController('/users')
  class V2 {
    @Get('/:userId') find(@Param('userId') id: number) { return [2, id]; }
    @Get('/me') me() { return 'me'; }
    @Get('/all') index() { return 'index 2'; }
  }

  it('fall back by method and path, and let a literal win over a parameter', async () => {
    const http = await serveControllers([V1, V2]);
    await http.get('/api/v2/users').expect('"index 1"');
    await http.get('/api/v1/users/7').expect(200, [1, 7]);
    await http.get('/api/v2/users/7').expect(200, [2, 7]);
    await http.get('/api/v2/users/me').expect('"me"');
    await http.get('/api/v1/users/me').expect(400);
  });

  it('are returned by the name of the oldest method, which addresses all its paths', async () => {
    const http = await serve({}, (route) => route.group('/shop', (shop) => {
      const routes = useGateways(shop, { ...OPTIONS, gateways: [usersGateway([V1, V2])], routePrefix: '/x' });
      expect(routes).to.have.keys('users.index', 'users.show', 'users.me');
      routes['users.index'].removedIn(3);
    }));
    for (const path of ['', '/all']) expectProblem(await http.get(`/api/v3/shop/x/users${path}`), 404, 'route_not_in_version');
    const urls = [1, 2].map((version) => http.api.url('users.index', {}, { version }));
    expect(urls).to.eql(['/v1/shop/x/users', '/v2/shop/x/users/all']);
    expect(http.api.url('users.show', { userId: 7 })).to.equal('/v3/shop/x/users/7');
  });

  it('cannot be mixed with plain ones, or served by an ordinary route', () => {
    expectConfigError(declaring([V1, controller(2)]), 'controller_undecorated', 'Controller');
    for (const decorated of [V1, class Heir extends V1 {}]) {
      expectConfigError(() => createApiRouter().lapiv((route) => route.get('/a', [usersGateway([decorated]), 'index'])), 'controller_decorated', 'useGateways');
    }
  });

  it('refuse what cannot be versioned', () => {
    @JsonController() class ByPattern { @Get(/a/) a() {} }
    @JsonController() class Preflight { @Method('options', '/a') a() {} }
    expectConfigError(declaring([ByPattern]), 'route_invalid', 'ByPattern.a');
    expectConfigError(declaring([Preflight]), 'route_invalid', 'OPTIONS');
    expectConfigError(declaring([V1], { controllers: [V1] }), 'option_invalid', 'gateways');
    expectConfigError(declaring([V1], { cors: true }), 'option_invalid', 'cors()');
  });

  it('want global middleware and interceptors listed, and run none for []', async () => {
    @Middleware({ type: 'before' }) class Guard { use(_req, res) { res.sendStatus(401); } }
    @Interceptor() class Replace { intercept() { return 'replaced'; } }
    expectConfigError(declaring([V1], { middlewares: undefined }), 'globals_unlisted', Guard.name);
    expectConfigError(declaring([V1], { interceptors: undefined }), 'globals_unlisted', Replace.name);
    expectConfigError(declaring([V1], { middlewares: [class Forgotten {}] }), 'option_invalid', 'Forgotten');
    await (await serveControllers([V1])).get('/api/v1/users').expect('"index 1"');
    await (await serveControllers([V1], { options: { middlewares: [Guard] } })).get('/api/v1/users').expect(401);
  });
});

// prettier-ignore
describe('a decorated subclass', () => {
  @JsonController('/users')
  @UseBefore(stamp('class'))
  class Base {
    label = 'base';
    @Get('/:id') @Authorized('admin') @UseBefore(stamp('method')) @HttpCode(202)
    show(@Param('id') id: number) { return [this.label, id]; }
  }

  async function expectWhole(Heir, label) {
    const http = await serveControllers([Base, Heir]);
    await http.get('/api/v2/users/7').expect(403);
    await http.get('/api/v2/users/7').set('X-Roles', 'admin').expect(202, [label, 7]).expect('X-Trail', 'class, method');
  }

  it("keeps its parent's routes whole, on its own instance", async () => {
    @JsonController('/users') class Decorated extends Base { label = 'heir'; }
    @JsonController() class WithoutPath extends Base { label = 'heir'; }
    class Bare extends Decorated {}
    for (const Heir of [Decorated, WithoutPath, Bare]) await expectWhole(Heir, 'heir');
  });

  it('keeps them for an override without a route decorator', async () => {
    class Heir extends Base { show(id) { return ['override', id]; } }
    await expectWhole(Heir, 'override');
  });

  it("takes its own for a route declared afresh, with the parents' class-level guards", async () => {
    @JsonController('/users') @Authorized('staff') class Guarded extends Base {}
    @JsonController('/users') @Authorized('new') class Heir extends Guarded { @Get('/:key') show(@Param('key') key: string) { return key; } }
    const http = await serveControllers([Base, Heir]);
    await http.get('/api/v2/users/7').set('X-Roles', 'new').expect(403);
    await http.get('/api/v2/users/7').set('X-Roles', 'staff,new').expect(200, '"7"').expect('X-Trail', 'class');
  });

  it("cannot widen its parent's roles under a checker that takes any of them", async () => {
    @JsonController('/users') @Authorized('user') class Heir extends Base {}
    const authorizationChecker = ({ request }, roles) => roles.includes(request.get('X-Roles'));
    const http = await serveControllers([Base, Heir], { options: { authorizationChecker } });
    await http.get('/api/v2/users/7').set('X-Roles', 'user').expect(403);
  });

  it('cannot drop an @Authorized until allowPublic names the route', async () => {
    class Afresh extends Base { @Get('/:id') show() { return 'open'; } }
    class Renamed extends Base { @Get('/:id') find() { return 'open'; } }
    @JsonController('/users') class Unrelated { @Get('/:key') find() { return 'open'; } }
    for (const Newer of [Afresh, Renamed, Unrelated]) {
      expectConfigError(declaring([Base, Newer]), 'authorization_dropped', "allowPublic: ['users.show']");
      const http = await serveControllers([Base, Newer], { options: { allowPublic: ['users.show'] } });
      await http.get('/api/v2/users/7').expect('"open"');
      await http.get('/api/v1/users/7').expect(403);
    }
    expectConfigError(declaring([null, Afresh]), 'authorization_dropped');
    expectConfigError(declaring([Base], { allowPublic: ['users.shwo'] }), 'name_unknown', 'users.shwo');
    expectConfigError(declaring([Base], { authorizationChecker: undefined }), 'option_invalid', 'authorizationChecker');
  });
});
