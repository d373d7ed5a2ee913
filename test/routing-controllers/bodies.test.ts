import { expect } from 'chai';
import { addedField, renameField, VersionMiddleware } from 'express-lapiv';
import * as rc from 'routing-controllers';
import { serveControllers } from './support';

class Input {}

const note = (_req, res, next) => {
  res.locals.order = ['guard'];
  next();
};

// prettier-ignore
@rc.JsonController('/users')
class Users {
  @rc.Post('/whole') whole(@rc.Body() input: Input) { return input; }
  @rc.Post('/part') part(@rc.BodyParam('user') input: Input) { return input; }
  @rc.Post('/upload') upload(@rc.UploadedFile('file') _file, @rc.BodyParam('user') input: Input) { return input; }
  @rc.Get('/filter') filter(@rc.QueryParam('by') input: Input) { return input; }
  @rc.Get('/order') @rc.UseBefore(note) order(@rc.Res() res) { return res.json(res.locals.order); }
}

// prettier-ignore
@rc.Controller('/users')
class Pages {
  @rc.Post('/whole') whole(@rc.Body() input: Input) { return input; }
}

class Note extends VersionMiddleware {
  request = (req) => req.res.locals.order?.push('hook');
}

const changesAt = (request) => [
  renameField('name', 'fullName', { request, response: false }),
  addedField('role', { request, response: false }),
];
const start = (controller) =>
  serveControllers([controller], {
    router: { versions: [1, 2] },
    releases: { all: { 1: [...changesAt(''), ...changesAt('user'), Note] } },
  });

describe('JSON that routing-controllers reads from text', () => {
  const ways = {
    'the body of a @Controller': [
      Pages,
      (http, at, text) => http.post(`${at}/whole`).type('text').send(text),
    ],
    'a field of the body': [Users, (http, at, user) => http.post(`${at}/part`).send({ user })],
    'a field of an upload': [
      Users,
      (http, at, text) =>
        http.post(`${at}/upload`).field('user', text).attach('file', Buffer.from('x'), 'x.txt'),
    ],
  };
  for (const [way, [controller, post]] of Object.entries(ways)) {
    it(`passes the changes as ${way}`, async () => {
      const http = await start(controller);
      await post(http, '/api/v1/users', '{"name":"Ann","role":"admin"}').expect({
        fullName: 'Ann',
      });
    });

    it(`may have a key named constructor as ${way}`, async () => {
      const http = await start(controller);
      await post(http, '/api/v2/users', '{"meta":{"constructor":"x"}}').expect(200, { meta: {} });
    });
  }
});

describe('a decorated action', () => {
  it('takes a key named constructor in a body and in a query', async () => {
    const [http, sent] = [await start(Users), { meta: { constructor: 'x' } }];
    await http.post('/api/v2/users/whole').send(sent).expect(200, { meta: {} });
    await http
      .get('/api/v2/users/filter')
      .query({ by: JSON.stringify(sent) })
      .expect(200, { meta: {} });
  });

  it('runs request hooks after @UseBefore, also without a @Body', async () => {
    const { body } = await (await start(Users)).get('/api/v1/users/order');
    expect(body).to.eql(['guard', 'hook']);
  });
});
