import { Readable } from 'node:stream';
import { expect } from 'chai';
import { Exclude } from 'class-transformer';
import { IsInt, IsString } from 'class-validator';
import express from 'express';
import { renameField } from 'express-lapiv';
import * as rc from 'routing-controllers';
import supertest from 'supertest';
import { listen } from '../support/http';
import { Idle } from '../support/steps';
import { expectWarnings } from '../support/warnings';
import { authorizationChecker, serveControllers, stamp } from './support';

class Input {
  @IsString() name: string;
}
class Paging {
  @IsInt() page: number;
}
class Account {
  id = 1;
  @Exclude() password = 'secret';
}

const trail = [];
const Agent = () => rc.createParamDecorator({ value: ({ request }) => request.get('X-Agent') });
const flush = (_req, res, next) => res.type('text').flushHeaders() ?? next();

@rc.Middleware({ type: 'before' })
class GlobalBefore {
  use = stamp('global');
}
@rc.Middleware({ type: 'after' })
class GlobalErrorLog {
  error(error, _req, _res, next) {
    trail.push(error.name);
    next(error);
  }
}
@rc.Interceptor()
class GlobalInterceptor {
  intercept(action, result) {
    if (!action.response.headersSent) action.response.set('X-Intercepted', 'yes');
    return result;
  }
}

// prettier-ignore
@rc.JsonController('/things')
@rc.UseBefore(stamp('class'))
class Things {
  @rc.Get('/query') query(@rc.QueryParam('n', { required: true }) n: number, @rc.QueryParam('on') on: boolean) { return { n, on }; }
  @rc.Get('/queries') queries(@rc.QueryParams() paging: Paging) { return paging; }
  @rc.Get('/headers') headers(@rc.HeaderParam('X-Agent') agent: string, @Agent() custom: string, @rc.CookieParam('c') cookie: string) { return [agent, custom, cookie]; }
  @rc.Get('/me') me(@rc.CurrentUser({ required: true }) user: object) { return user; }
  @rc.Get('/account') account() { return new Account(); }
  @rc.Get('/admin') @rc.Authorized('admin') admin() { return 'admin'; }
  @rc.Get('/member') @rc.Authorized() member() { return 'member'; }
  @rc.Get('/around') @rc.UseBefore(stamp('method')) @rc.UseAfter((_req, _res, next) => trail.push('after') && next()) around() { return 1; }
  @rc.Get('/wrapped') @rc.UseInterceptor(async (_action, result) => ({ data: result })) wrapped() { return 1; }
  @rc.Get('/null') @rc.OnNull(410) none() { return null; }
  @rc.Get('/undefined') @rc.OnUndefined(204) nothing() {}
  @rc.Get('/forgotten') forgotten() {}
  @rc.Get('/redirect') @rc.Redirect('/things/:id') redirect() { return { id: 7 }; }
  @rc.Get('/http-error') async httpError() { throw new rc.HttpError(418, 'A teapot'); }
  @rc.Get('/crash') crash() { throw new TypeError('crash'); }
  @rc.Get('/own') own(@rc.Req() req, @rc.Res() res) { return res.status(202).json(req.method); }
  @rc.Get('/bytes') @rc.ContentType('text/csv') bytes() { return Buffer.from('a,b'); }
  @rc.Get('/stream') @rc.ContentType('text/plain') stream() { return Readable.from(['a', 'b']); }
  @rc.Get('/json-bytes') @rc.ContentType('application/json') jsonBytes() { return Buffer.from('{ "id": 1 }'); }
  @rc.Get('/early-stream') @rc.UseBefore(flush) earlyStream() { return Readable.from(['a', 'b']); }
  @rc.Get('/early-bytes') earlyBytes(@rc.Res() res) { res.type('json').flushHeaders(); return Buffer.from('[]'); }
  @rc.Get('/early-own') @rc.UseBefore(flush) earlyOwn(@rc.Res() res) { setImmediate(() => res.end('late')); return res; }
  @rc.Get('/:id') show(@rc.Param('id') id: number) { return { id }; }
  @rc.Post() @rc.HttpCode(201) @rc.Header('X-Made', 'yes') store(@rc.Body() input: Input) { return input; }
  @rc.Put('/:id') rename(@rc.BodyParam('name', { required: true }) name: string) { return { name }; }
  @rc.Post('/upload') upload(@rc.UploadedFile('file') file, @rc.BodyParam('note') note: string) { return [file.size, note]; }
}

// prettier-ignore
@rc.Controller('/things')
class Pages {
  @rc.Get('/page/one') page() { return '<p>One</p>'; }
  @rc.Get('/page/object') object() { return new Account(); }
  @rc.Get('/page/null') none() { return null; }
  @rc.Get('/page/stream') stream() { return Readable.from(['a', 'b']); }
  @rc.Get('/page/early') @rc.UseBefore(flush) early() { return Readable.from(['a', 'b']); }
  @rc.Get('/page/crash') crash() { throw new rc.HttpError(418, 'A teapot'); }
  @rc.Post('/page/text') text(@rc.Body() text: string) { return `got ${text}`; }
  @rc.Post('/page/input') input(@rc.Body() input: Input) { return `${input instanceof Input} ${input.name}`; }
}

const PAGE_REQUESTS = [
  ...['one', 'object', 'null', 'stream', 'early', 'crash'].map(
    (path) => (http, at) => http.get(`${at}/page/${path}`),
  ),
  ...['text', 'input'].flatMap((path) =>
    ['{ "name": "Tea" }', '{"name":5}', '{"name":', 'Tea'].map(
      (text) => (http, at) => http.post(`${at}/page/${path}`).type('text').send(text),
    ),
  ),
];

const REQUESTS = [
  ...[
    'query?n=1&on=false',
    'query',
    'query?n=x',
    'queries?page=2',
    'queries',
    'me',
    'account',
    'admin',
    'member',
    'around',
    'wrapped',
    'null',
    'undefined',
    'forgotten',
    'redirect',
    'http-error',
    'crash',
    'own',
    'bytes',
    'stream',
    'json-bytes',
    'early-stream',
    'early-bytes',
    'early-own',
    '7',
    'seven',
  ].map((path) => (http, at) => http.get(`${at}/${path}`)),
  (http, at) => http.get(`${at}/headers`).set({ 'X-Agent': 'tests', Cookie: 'c=1' }),
  (http, at) => http.get(`${at}/me`).set('X-Roles', 'a'),
  (http, at) => http.get(`${at}/admin`).set('X-Roles', 'admin'),
  (http, at) => http.get(`${at}/member`).set('X-Roles', 'guest'),
  (http, at) => http.head(`${at}/7`),
  (http, at) => http.put(`${at}/7`),
  (http, at) =>
    http.post(`${at}/upload`).field('note', 'hi').attach('file', Buffer.from('abc'), 'a.txt'),
];
const JSON_REQUESTS = [
  (http, at) => http.post(at).send({ name: 'Tea' }),
  (http, at) => http.post(at).send({ name: 5 }),
  (http, at) => http.put(`${at}/7`).send({ name: 'Tea' }),
];

const options = {
  authorizationChecker,
  currentUserChecker: ({ request }) => request.get('X-Roles') && { id: 1 },
  middlewares: [GlobalBefore, GlobalErrorLog],
  interceptors: [GlobalInterceptor],
};

async function plainServer(controller) {
  const app = rc.useExpressServer(express(), {
    ...options,
    controllers: [controller],

    development: false,
  });
  // Its next(error) after an answer would make Express cut the connection.
  app.use((_error, _req, _res, _next) => {});
  return supertest(await listen(express().use('/api/v1', app)));
}

async function outcomeOf(request, { releases }) {
  const { status, headers, text } = await request;
  const { date, etag, 'x-api-version': version, ...others } = headers;
  return { status, headers: releases ? others : { ...others, etag }, text, trail: trail.splice(0) };
}

const SET_UPS = {
  'as they are': {},
  // The plain server has no parser in front: behind Express 5's, its @Body fails.
  'behind express.json()': { prepare: (app) => app.use(express.json()) },
  'in a version whose changes touch nothing': {
    router: { versions: [1] },
    releases: { all: { 1: [renameField('a', 'b'), Idle] } },
  },
};

const SUITES = [
  [
    Things,
    [...REQUESTS, ...JSON_REQUESTS],
    [200, 201, 202, 204, 302, 400, 401, 403, 404, 410, 418, 500],
  ],
  [Pages, PAGE_REQUESTS, [200, 204, 400, 418]],
] as const;

describe('unchanged controllers', () => {
  for (const [where, setUp] of Object.entries(SET_UPS)) {
    for (const [controller, requests, expectedStatuses] of SUITES) {
      it(`such as ${controller.name} answer as under useExpressServer, ${where}`, async () => {
        expectWarnings('GET /things/early-bytes sent JSON');
        const plain = await plainServer(controller);
        const ours = await serveControllers([controller], { options, ...setUp });
        const statuses = new Set();
        for (const send of requests) {
          const expected = await outcomeOf(send(plain, '/api/v1/things'), setUp);
          const request = send(ours, '/api/v1/things');
          expect(await outcomeOf(request, setUp), request.url).to.eql(expected);
          statuses.add(expected.status);
        }
        expect([...statuses]).to.have.members(expectedStatuses);
        expect(ours.errors).to.eql([]);
      });
    }
  }

  it('can move one at a time, with both servers in one process', async () => {
    const rest = (app) =>
      rc.useExpressServer(app, { ...options, controllers: [Pages], routePrefix: '/old' });
    const http = await serveControllers([Things], { options, prepare: rest });
    await http.get('/old/things/page/one').expect('<p>One</p>');
    await http.get('/api/v1/things/7').expect({ id: 7 }).expect('X-Trail', 'global, class');
  });
});
