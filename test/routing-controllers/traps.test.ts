import { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { expect } from 'chai';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { Bind, renameField, VersionMiddleware, VersionStatement } from 'express-lapiv';
import * as rc from 'routing-controllers';
import { Container, Service } from 'typedi';
import { expectRefusal, lapiv, moduleOf, project } from '../cli/support';
import { expectProblem } from '../support/http';
import { cleanUps } from '../support/setup.cjs';
import { serveControllers } from './support';

class Line {
  @IsInt() quantity: number;
}
class Input {
  @IsString() fullName: string;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Line) lines: Line[];
}
class OldInput {
  @IsInt() fullName: number;
}
class Paging {
  @IsOptional() @IsInt() page: number;
}
class Deny {
  async use() {
    throw new rc.UnauthorizedError();
  }
}
class Lenient extends VersionStatement {}
class Slow extends VersionMiddleware {
  response = () => delay(3);
  error = async (reply) => void (reply.headers['X-Thrown'] = await delay(3, reply.error.name));
}

// prettier-ignore
@rc.JsonController('/users')
class Users {
  @rc.Post() store(@rc.Body() input: Input) { return input; }
  @rc.Put() replace(@rc.Body({ type: Input }) inputs: Input[]) { return inputs.length; }
  @rc.Get() index(@rc.QueryParams() paging: Paging) { return paging; }
  @rc.Get('/statement') async statement() { await delay(1); return Lenient.permitted(); }
  @rc.Get('/sent') sent(@rc.Res() res) { res.json({ fullName: 'A' }); }
  @rc.Get('/later') later(@rc.Res() res) { setTimeout(() => res.json({ fullName: 'A' }), 5); return res; }
  @rc.Get('/cached') @rc.ContentType('application/json') cached() { return Buffer.from('{"fullName":"A"}'); }
  @rc.Get('/crash') crash() { throw new Error('crash'); }
  @rc.Get('/no-reason') noReason() { return Promise.reject(); }
  @rc.Get('/broken-stream') brokenStream() { return new Readable({ read() { this.destroy(new Error('disk')); } }); }
  @rc.Get('/begun') begun(@rc.Res() res) { res.write('part'); throw new Error('late'); }
  @rc.Get('/denied') @rc.UseBefore(Deny) denied() {}
  @rc.Get('/skip') @rc.UseBefore((_req, _res, next) => next('route')) skip() { return 'skipped'; }
  @rc.Get('/:name') show(@rc.Param('name') fullName: string) { return { fullName }; }
}

describe('the traps of routing-controllers', () => {
  it('end the request once it is answered, also while a hook holds the reply', async () => {
    const releases = { all: { '1': [renameField('name', 'fullName'), Slow] } };
    const http = await serveControllers([Users], { router: { versions: [1, 2] }, releases });
    for (const path of ['A', 'sent', 'later', 'cached']) {
      await http.get(`/api/v1/users/${path}`).expect(200, { name: 'A' });
      await http.get(`/api/v2/users/${path}`).expect(200, { fullName: 'A' });
    }
    await http
      .get('/api/v1/users/crash')
      .expect(500, { name: 'Error', message: 'crash' })
      .expect('X-Thrown', 'Error');
    expect(http.errors).to.eql([]);
  });

  it('do not hang a request that comes to a second action', async () => {
    await (await serveControllers([Users])).get('/api/v1/users/skip').expect({ fullName: 'skip' });
  });

  it('answer a rejection without a reason, and a failed stream', async () => {
    const http = await serveControllers([Users]);
    await http.get('/api/v1/users/no-reason').expect(500);
    await http.get('/api/v1/users/broken-stream').expect(500, { name: 'Error', message: 'disk' });
  });

  it('cut a reply that fails after it has begun, and report a rejected guard once', async () => {
    const http = await serveControllers([Users]);
    await http.get('/api/v1/users/denied').expect(401);
    expect(http.errors).to.eql([]);
    expect(await http.get('/api/v1/users/begun').catch((error) => error.code)).to.equal(
      'ECONNRESET',
    );
  });

  it("give a listed error handler a hook's error, and pass on its own rejection", async () => {
    @rc.Middleware({ type: 'after' })
    class Handler {
      async error(error, _req, res, _next) {
        if (error.message !== 'hook') throw error;
        res.status(400).json('handled');
      }
    }
    class Failing extends VersionMiddleware {
      response = () => Promise.reject(new Error('hook'));
    }
    const options = { defaultErrorHandler: false, middlewares: [Handler] };
    const http = await serveControllers([Users], {
      options,
      router: { versions: [1] },
      releases: { all: { '1': [Failing] } },
    });
    await http.get('/api/v1/users/A').expect(400, '"handled"');
    await http.get('/api/v1/users/crash').expect(500, { app: 'error' });
  });

  it('refuse a list or a deep body sent to a @Body class', async () => {
    const http = await serveControllers([Users]);
    expect((await http.post('/api/v1/users').send([{}]).expect(400)).body).to.have.keys(
      'name',
      'message',
    );
    await http
      .post('/api/v1/users')
      .type('json')
      .send(`{"a":${'['.repeat(9000)}${']'.repeat(9000)}}`)
      .expect(400, /deeply/);
    await http
      .put('/api/v1/users')
      .send([{ fullName: 'A' }])
      .expect('1');
  });

  it('do not start without reflect-metadata, which validation needs', () => {
    const source = moduleOf(
      'createApiRouter().lapiv((route) => useGateways(route, { gateways: [] }))',
      "const { useGateways } = require('express-lapiv/routing-controllers');",
    );
    expectRefusal(
      lapiv(project({ 'api.js': source }), 'routes', 'api.js'),
      "import 'reflect-metadata'",
    );
  });

  it('show a stack only if development is asked for', async () => {
    const bodyWith = async (options) =>
      (await (await serveControllers([Users], { options })).get('/api/v1/users/crash')).body;
    expect(await bodyWith({})).not.to.have.property('stack');
    expect(await bodyWith({ development: true })).to.have.property('stack');
  });

  it("leave errors to the app's handler with defaultErrorHandler off", async () => {
    const http = await serveControllers([Users], { options: { defaultErrorHandler: false } });
    await http.get('/api/v1/users/crash').expect(500, { app: 'error' });
  });
});

describe('releases on decorated routes', () => {
  const start = (entries) =>
    serveControllers([Users], {
      router: { versions: [1, 2] },
      releases: { all: { '1': entries } },
    });

  it('change the body before validation, and rename in its errors', async () => {
    const http = await start([
      renameField('name', 'fullName'),
      renameField('qty', 'quantity', { request: 'lines', response: 'lines' }),
    ]);
    const body = { name: 'A', lines: [{ qty: 1 }] };
    await http.post('/api/v1/users').send(body).expect(body);
    const response = await http
      .post('/api/v1/users')
      .send({ name: 5, lines: [{ qty: 'x' }] })
      .expect(400);
    expect(response.body.errors[0]).to.deep.include({
      property: 'name',
      constraints: { isString: 'name must be a string' },
    });
    expect(response.text)
      .to.include('qty must be')
      .and.not.match(/fullName|quantity/);
    expectProblem(await http.post('/api/v1/users').type('text').send('{}'), 415, 'body_invalid');
  });

  it('bind a @Body class, and permit a statement', async () => {
    const http = await start([new Bind(Input, OldInput), Lenient]);
    await http.post('/api/v1/users').send({ fullName: 5 }).expect(200);
    await http.post('/api/v2/users').send({ fullName: 5 }).expect(400);
    await http.get('/api/v1/users/statement').expect('true');
    await http.get('/api/v2/users/statement').expect('false');
  });

  it('work with every driver, whose query key is not unknown', async () => {
    const router = { driver: ['query_string', 'header', 'accept'] };
    const http = await serveControllers([Users], {
      router,
      options: { validation: { whitelist: true, forbidNonWhitelisted: true } },
    });
    await http.get('/api/users?v=1&page=2').expect({ page: 2 });
    await http.get('/api/users').set('X-API-Version', '1').expect(200);
    await http.get('/api/users').set('Accept', 'application/json; version=1').expect(200);
  });
});

describe("routing-controllers' container", () => {
  it('builds the controllers', async () => {
    @Service()
    class Greeter {
      greeting = 'hello';
    }
    @Service()
    @rc.JsonController('/users')
    class Injected {
      constructor(private greeter: Greeter) {}

      @rc.Get()
      index() {
        return this.greeter.greeting;
      }
    }
    rc.useContainer(Container);
    cleanUps.push(() => rc.useContainer(undefined));
    await (await serveControllers([Injected])).get('/api/v1/users').expect('"hello"');
  });
});
