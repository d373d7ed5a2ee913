import { setTimeout as delay } from 'node:timers/promises';
import { asClass, asValue, createContainer } from 'awilix';
import { expect } from 'chai';
import { transformSync } from 'esbuild';
import {
  action,
  createApiRouter,
  renameField,
  ValidateRequest,
  VersionMiddleware,
} from 'express-lapiv';
import { openApi } from 'express-lapiv/openapi';
import { container as tsyringe, inject, injectable, Lifecycle, scoped } from 'tsyringe';
import { z } from 'zod';
import { controller, expectConfigError, gateway, serve } from '../support/http';

const PER_REQUEST = { controllerScope: 'request' };

/** Keeps request state in itself and in a service, across a wait in which others run. */
class Recorder {
  async handle(req) {
    this.id = req.params.id;
    this.journal.entries.push(req.params.id);
    await delay((req.params.id * 7) % 20);
    return { id: this.id, user: this.user, entries: this.journal.entries };
  }
}

const CONTAINERS = {
  awilix() {
    class Journal {
      entries = [];
    }
    class Controller extends Recorder {
      constructor({ user, journal }) {
        super();
        Object.assign(this, { user, journal });
      }
    }
    const root = createContainer({ strict: true }).register({ journal: asClass(Journal).scoped() });
    return {
      Controller,
      scopeFor: (user) => root.createScope().register({ user: asValue(user) }),
      container: { get: (type, req) => req.scope.build(type) },
    };
  },
  tsyringe() {
    @scoped(Lifecycle.ContainerScoped)
    class Journal {
      entries = [];
    }
    @injectable()
    class Controller extends Recorder {
      constructor(@inject('user') user: string, journal: Journal) {
        super();
        Object.assign(this, { user, journal });
      }
    }
    return {
      Controller,
      scopeFor: (user) => tsyringe.createChildContainer().registerInstance('user', user),
      container: { get: (type, req) => req.scope.resolve(type) },
    };
  },
};

describe("controllerScope: 'request'", () => {
  for (const [name, setUp] of Object.entries(CONTAINERS)) {
    it(`keeps 400 interleaved requests apart, with ${name}`, async () => {
      const { Controller, scopeFor, container } = setUp();
      const COUNT = 400;
      // All are held until the last has come, so that they truly overlap.
      const waiting = [];
      const http = await serve(
        { ...PER_REQUEST, container, versions: [1, 2] },
        (route) => {
          route.use((req, _res, next) => {
            req.scope = scopeFor(req.get('X-User'));
            if (waiting.push(next) === COUNT) for (const proceed of waiting) proceed();
          });
          route.get('/a/:id', gateway([Controller]));
        },
        { all: { 1: [renameField('login', 'user')] } },
      );
      await Promise.all(
        Array.from({ length: COUNT }, async (_, at) => {
          const [id, user, version] = [String(at), `user ${at}`, 1 + (at % 2)];
          const headers = { 'X-User': user };
          const response = await fetch(`${http.origin}/api/v${version}/a/${id}`, { headers });
          const expected = { id, entries: [id], [version === 1 ? 'login' : 'user']: user };
          expect(await response.json()).to.eql(expected);
        }),
      );
    }).timeout(20_000);
  }

  it('asks only for the controller that serves, once guards and validation have passed', async () => {
    class V1 {
      @ValidateRequest({ query: z.object({ a: z.string() }) })
      index() {
        return 1;
      }
    }
    const V2 = controller(2, 'show');
    const asked = [];
    const container = {
      get: async (type, req) => asked.push([type, req.originalUrl]) && new type(),
    };
    const http = await serve({ ...PER_REQUEST, container }, (route) => {
      route.use((req, res, next) => (req.query.deny ? res.sendStatus(403) : next()));
      route.resource('/a', gateway([V1, V2]));
    });
    expect(openApi(http.api, 2).paths['/v2/a'].get.parameters).to.have.length(1);
    await http.get('/api/v2/a?deny=1').expect(403);
    await http.get('/api/v2/a').expect(422);
    expect(asked).to.eql([]);
    await http.get('/api/v2/a?a=1').expect('1');
    await http.get('/api/v2/a/7').expect('2');
    expect(asked).to.eql([
      [V1, '/api/v2/a?a=1'],
      [V2, '/api/v2/a/7'],
    ]);
  });

  it('builds with new where there is no container', async () => {
    class Counter {
      count = 0;
      handle() {
        return ++this.count;
      }
    }
    const http = await serve(PER_REQUEST, (route) => route.get('/a', gateway([Counter])));
    await http.get('/api/v1/a').expect('1');
    await http.get('/api/v1/a').expect('1');
  });

  const compiled = (code, options) =>
    new Function('lapiv', 'schema', `let Made; ${transformSync(code, options).code}; return Made`)(
      { action, ValidateRequest },
      z.object({ a: z.string() }),
    );

  it('validates by a standard decorator, which no instance has shown yet', async () => {
    const code =
      'Made = class { @lapiv.ValidateRequest({ query: schema }) handle() { return 1; } }';
    const Controller = compiled(code, { target: 'es2022' });
    const http = await serve(PER_REQUEST, (route) => route.get('/a', gateway([Controller])));
    await http.get('/api/v1/a').expect(422);
    await http.get('/api/v1/a?a=1').expect('1');
  });

  it('refuses a property at start-up, so that no older controller serves in its place', () => {
    const declare = (V2) => () =>
      createApiRouter(PER_REQUEST).lapiv((route) => route.get('/a', gateway([controller(1), V2])));
    class Own {
      handle = action({}, () => 2);
    }
    expectConfigError(declare(Own), 'route_invalid', 'Own.handle is not a method');
    for (const value of [
      '() => 2',
      'async (req, res) => 2',
      '(0, lapiv.action)({}, () => 2)',
      'a({ body: B }, (req) => 2)',
      'timed(asyncHandler(\nasync (req) => 2))',
      '(0, util.wrap)(function (req) {})',
      'this.other.bind(this)',
    ]) {
      for (const options of [{}, { minify: true }, { target: 'es2020', minify: true }]) {
        const V2 = compiled(`Made = class { a = 1; handle = ${value}; }`, options);
        expectConfigError(declare(V2), 'route_invalid', 'is not a method');
      }
    }
    class Delegating {
      get handle() {
        return this.service.handle;
      }
    }
    expectConfigError(declare(Delegating), 'route_invalid', 'Delegating.handle is not a method');
    class Injected {
      constructor(handle) {
        this.handle = handle;
      }
    }
    expect(declare(Injected)).not.to.throw();
    const resolved = `Made = class { handle = resolve('handle'); other() { return [].map(() => 1); } }`;
    for (const options of [{}, { target: 'es2020', minify: true }])
      expect(declare(compiled(resolved, options))).not.to.throw();
  });

  it('fails a request whose controller is not what the class showed', async () => {
    const Parent = controller(1);
    class Shadowing extends Parent {
      handle = action({ query: z.object({ a: z.string() }) }, () => 2);
    }
    const failure = new Error('not registered');
    for (const [get, expected] of [
      [() => new Shadowing(), { code: 'route_invalid' }],
      [() => ({}), { code: 'route_invalid' }],
      [() => undefined, { code: 'option_invalid' }],
      [() => Promise.reject(failure), { message: failure.message }],
    ]) {
      const http = await serve({ ...PER_REQUEST, container: { get } }, (route) =>
        route.get('/a', gateway([Parent])),
      );
      await http.get('/api/v1/a').expect(500);
      expect(http.errors[0]).to.include(expected);
    }
  });

  it('explains a wrong scope, and a container that needs req for a version middleware', () => {
    expectConfigError(
      () => createApiRouter({ controllerScope: 'scoped' }),
      'option_invalid',
      "'request'",
    );
    class Old extends VersionMiddleware {
      request() {}
    }
    const container = { get: (type, req) => req.scope.build(type) };
    const api = createApiRouter({ ...PER_REQUEST, container, versions: [1] }).lapiv((route) =>
      route.get('/a', gateway([controller(1)])),
    );
    expectConfigError(() => api.releases({ all: { 1: [Old] } }), 'option_invalid', 'has no req');
  });
});
