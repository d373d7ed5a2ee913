import { expect } from 'chai';
import express from 'express';
import { VersionMiddleware } from 'express-lapiv';
import multer from 'multer';
import { serve } from '../support/http';

const log = (req) => (req.res.locals.log ??= []);
const note = (label) => (req, _res, next) =>
  log(req).push(req.body?.a ? `${label} saw a body` : label) && next();
const sendLog = (req, res) => res.json([...log(req), 'action']);

class Mark extends VersionMiddleware {
  constructor(private label = 'class') {
    super();
  }

  async request(req) {
    log(req).push(req.body?.a ? `${this.label} saw a body` : this.label);
  }

  response(reply) {
    reply.body.push(`/${this.label}`);
  }
}

const versions = [1, 2, 3, 4];

describe('release entries', () => {
  it('run from the oldest change to the newest, and back, each once', async () => {
    const repeated = new Mark('repeated');
    const http = await serve(
      { versions },
      (route) => {
        route.use(note('use'));
        route.get('/a', note('own'), sendLog).name('a');
      },
      {
        a: {
          '<=3': [new Mark('3'), repeated],
          '<3': [new Mark('2a'), note('plain')],
          '<=2': [Mark],
          '==1': [repeated],
        },
        all: { '<=2': [new Mark('all')] },
      },
    );
    const inbound = ['repeated', 'all', '2a', 'plain', 'class', '3'];
    await http
      .get('/api/v1/a')
      .expect(['use', ...inbound, 'own', 'action', '/3', '/class', '/2a', '/all', '/repeated']);
    await http
      .get('/api/v3/a')
      .expect(['use', '3', 'repeated', 'own', 'action', '/repeated', '/3']);
    await http.get('/api/v4/a').expect(['use', 'own', 'action']);
  });

  it('come from the first key that matches, or else from default', async () => {
    const http = await serve(
      { versions },
      (route) => {
        route.get('/a', sendLog).name('a');
        route.get('/b', sendLog).name('b');
        route.get('/b/:id', sendLog);
        route.post('/b', sendLog);
      },
      {
        default: { '*': [note('default')] },
        'a | b': { '1': [note('names')] },
        '(get|put)/B': { '*': [note('pattern')] },
      },
    );
    await http.get('/api/v1/b').expect(['names', 'action']);
    await http.get('/api/v2/b').expect(['action']);
    await http.get('/api/v1/b/7').expect(['pattern', 'action']);
    await http.post('/api/v1/b').expect(['default', 'action']);
  });

  it('run once across routes, and leave with a route that declines', async () => {
    const http = await serve(
      { versions },
      (route) => {
        route.get('/a', (_req, _res, next) => next('route')).name('first');
        route.get('/a', sendLog);
      },
      { first: { '1': [new Mark('first')] }, all: { '1': [new Mark('all')] } },
    );
    await http.get('/api/v1/a').expect(['all', 'first', 'action', '/all']);
  });

  it("keep a hook's edits to the query", async () => {
    class DefaultSort extends VersionMiddleware {
      request(req) {
        req.query.sort ??= 'desc';
      }
    }
    const http = await serve(
      { versions },
      (route) => route.get('/a', (req, res) => res.json(req.query)),
      { all: { '1': [DefaultSort] } },
    );
    await http.get('/api/v1/a?page=2').expect({ page: '2', sort: 'desc' });
  });

  it('cost a version without any nothing', async () => {
    const inspect = (req, res) =>
      res.json([
        ...['json', 'jsonp', 'send', 'emit'].filter((name) => Object.hasOwn(res, name)),
        req.readableDidRead,
      ]);
    const http = await serve({ versions }, (route) => route.post('/a', inspect), {
      all: { '1': [Mark] },
    });
    await http.post('/api/v2/a').send({ a: 1 }).expect([false]);
    await http.post('/api/v1/a').send({ a: 1 }).expect(['json', 'jsonp', 'send', true, '/class']);
  });
});

describe('request hooks', () => {
  const start = (...own) =>
    serve({ versions }, (route) => route.post('/a', ...own, sendLog), {
      all: { '1': [new Mark('hook')] },
    });
  const expected = ['before', 'hook saw a body', 'after saw a body', 'action', '/hook'];

  it("get a JSON body parsed, before the route's own middleware", async () => {
    await (await start(note('after'))).post('/api/v1/a').send({ a: 1 }).expect(expected.slice(1));
  });

  it("wait for the route's own parser, and its limit", async () => {
    const http = await start(
      note('before'),
      express.json({ limit: '1mb' }),
      express.urlencoded({ extended: true }),
      note('after'),
    );
    await http
      .post('/api/v1/a')
      .send({ a: 'x'.repeat(200_000) })
      .expect(expected);
    await http.post('/api/v1/a').type('form').send({ a: 1 }).expect(expected);
  });

  it('wait for multer, wrapped or not', async () => {
    const upload = multer().single('file');
    for (const reader of [upload, (req, res, next) => upload(req, res, next)]) {
      const http = await start(note('before'), reader, note('after'));
      await http
        .post('/api/v1/a')
        .field('a', '1')
        .attach('file', Buffer.from('x'), 'x.txt')
        .expect(expected);
    }
  });

  it('hold back no plain middleware, which may be a guard or their parser', async () => {
    const withEntry = (entry) =>
      serve({ versions }, (route) => route.post('/a', note('own'), sendLog), {
        all: { '1': [new Mark('hook'), entry] },
      });
    await (
      await withEntry(note('guard'))
    )
      .post('/api/v1/a')
      .type('text')
      .send('x')
      .expect(['guard', 'own', 'hook', 'action', '/hook']);
    const read = ['hook saw a body', 'own saw a body', 'action', '/hook'];
    await (
      await withEntry(express.urlencoded({ extended: true }))
    )
      .post('/api/v1/a')
      .type('form')
      .send({ a: 1 })
      .expect(read);
    await (
      await withEntry(express.json({ limit: '1mb' }))
    )
      .post('/api/v1/a')
      .send({ a: 'x'.repeat(200_000) })
      .expect(read);
  });

  it("give their error to the route's error middleware, which cannot resume the route", async () => {
    class Failing extends VersionMiddleware {
      request = () => Promise.reject(new Error('hook'));
    }
    const withHandler = (handler) =>
      serve({ versions }, (route) => route.get('/a', handler, sendLog), {
        all: { '1': [Failing] },
      });
    await (
      await withHandler((error, _req, res, _next) => res.json(error.message))
    )
      .get('/api/v1/a')
      .expect('"hook"');
    await (await withHandler((_error, _req, _res, next) => next())).get('/api/v1/a').expect(404);
  });

  it('run when nothing reads a body that is not JSON', async () => {
    await (
      await start(note('own'))
    )
      .post('/api/v1/a')
      .type('text')
      .send('x')
      .expect(['own', 'hook', 'action', '/hook']);
  });

  it('parse no body for a client that a guard refuses', async () => {
    const declare = (route) => {
      route.use((req, res) => res.status(401).json(req.readableDidRead));
      route.post('/a', sendLog);
    };
    const http = await serve({ versions }, declare, { all: { '1': [Mark] } });
    expect((await http.post('/api/v1/a').type('json').send('{broken').expect(401)).body).to.equal(
      false,
    );
  });
});
