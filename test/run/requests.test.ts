import { once } from 'node:events';
import { connect } from 'node:net';
import { expect } from 'chai';
import express from 'express';
import { addedField, createApiRouter, renameField } from 'express-lapiv';
import { z } from 'zod';
import { echo, expectProblem, mount, serve } from '../support/http';
import { decline, hooks } from '../support/steps';
import { wrapped } from './ways';

const rename = () => renameField('name', 'fullName', { response: false });
const report = (req, res) => res.json({ body: req.body, query: req.query, log: res.locals.log });
const log = (label) => hooks({ request: (req) => (req.res.locals.log ??= []).push(label) });
const doublePage = hooks({ request: (req) => void (req.query.page = `${req.query.page * 2}`) });

const start = (steps, entries, prepare = undefined) =>
  serve(
    { versions: [1, 2] },
    (route) => route.post('/a', ...steps),
    { all: { 1: entries } },
    prepare,
  );

describe('a body that we have looked at', () => {
  it('is up to date before a wrapped parser and after it, and the query is edited once', async () => {
    const seen = [];
    const look = (req, _res, next) => seen.push({ ...req.body, ...req.query }) && next();
    const http = await start([look, wrapped(express.json()), look, echo], [rename(), doublePage]);
    await http.post('/api/v1/a?page=2').send({ name: 'Ann' }).expect({ fullName: 'Ann' });
    expect(seen).to.eql(Array(2).fill({ fullName: 'Ann', page: '4' }));
  });

  it("is changed again after a parser's reviver", async () => {
    const reviver = (key, value) => (key === 'name' ? value.toUpperCase() : value);
    const http = await start([wrapped(express.json({ reviver })), echo], [rename()]);
    await http.post('/api/v1/a').send({ name: 'Ann' }).expect({ fullName: 'ANN' });
  });

  it('stays changed and validated behind a parser inside the action, which still checks it', async () => {
    const parser = express.json({ limit: 60 });
    const action = (req, res, next) =>
      parser(req, res, (error) => (error ? next(error) : echo(req, res)));
    const http = await serve(
      { versions: [1] },
      (route) => route.post('/a', action).validate({ body: z.object({ fullName: z.string() }) }),
      { all: { 1: [rename()] } },
    );
    await http.post('/api/v1/a').send({ name: 'Ann', role: 'admin' }).expect({ fullName: 'Ann' });
    await http
      .post('/api/v1/a')
      .send({ name: 'n'.repeat(60) })
      .expect(413, { app: 'error' });
  });

  it('is refused if it is broken, also when middleware crashes on that', async () => {
    const look = (req, _res, next) => next(req.body.items.length > 9 ? 'route' : undefined);
    const http = await start([look, echo], [rename()]);
    expectProblem(await http.post('/api/v1/a').type('json').send('{'), 400, 'body_invalid');
  });

  it('cannot reach the action through error middleware that clears its refusal', async () => {
    const pass = (_req, _res, next) => next();
    const clear = (_error, _req, _res, next) => next();
    const http = await serve(
      { versions: [1], onError: (error, _req, _res, next) => next(error) },
      (route) => route.post('/a', pass, clear, echo),
      { all: { 1: [rename()] } },
    );
    const deep = `${'['.repeat(101)}${']'.repeat(101)}`;
    await http.post('/api/v1/a').type('json').send(deep).expect(400, { app: 'error' });
    await http.post('/api/v1/a').type('json').send('{').expect(400, { app: 'error' });
  });
});

describe('a route that declines', () => {
  const startTwo = (first, second, firstSteps = [decline]) =>
    serve(
      { versions: [1] },
      (route) => {
        route.post('/a', ...firstSteps).name('first');
        route.post('/a', report);
      },
      { first: { 1: first }, default: { 1: second } },
      (app) => firstSteps.length === 1 && app.use(express.json()),
    );
  const post = async (http) =>
    (await (await http).post('/api/v1/a?page=2').send({ name: 'Ann', tag: 'x' })).body;

  for (const [where, steps] of Object.entries({
    'the app': [decline],
    'the route': [express.json(), decline],
    'a wrapper': [wrapped(express.json()), decline],
    us: [(_req, _res, next) => next(), decline],
  })) {
    it(`hands on the query, and a body that ${where} parsed, as they came`, async () => {
      const entries = [rename(), addedField('tag'), doublePage];
      expect(await post(startTwo(entries, [], steps))).to.eql({
        body: { name: 'Ann', tag: 'x' },
        query: { page: '2' },
      });
    });
  }

  it("has all of the next route's hooks run if it had edited the request, and else each once", async () => {
    const shared = log('shared');
    expect((await post(startTwo([shared, rename()], [shared]))).log).to.eql(['shared', 'shared']);
    expect((await post(startTwo([shared, doublePage], [shared, doublePage]))).query).to.eql({
      page: '4',
    });
    expect((await post(startTwo([shared], [shared, log('own')]))).log).to.eql(['shared', 'own']);
  });

  it('lets the next route apply a change that had nothing to do', async () => {
    const second = renameField('fullName', 'label', { response: false });
    expect((await post(startTwo([second], [rename(), second]))).body).to.eql({
      label: 'Ann',
      tag: 'x',
    });
  });

  it('leaves none of its changes on a plain route behind it', async () => {
    const api = createApiRouter({ versions: [1] }).lapiv((route) => route.post('/a', decline));
    api.releases({ all: { 1: [renameField('name', 'fullName'), addedField('tag')] } });
    api.post('/v1/a', (req, res) => res.json({ ...req.body, fullName: 'B' }));
    expect(await post(mount(api))).to.eql({ name: 'Ann', tag: 'x', fullName: 'B' });
  });

  it('differs from one that calls next(), whose request stays up to date', async () => {
    const passOn = (req, _res, next) => Object.assign(req.body, { passed: true }) && next();
    expect((await post(startTwo([rename()], [rename()], [passOn]))).body).to.eql({
      fullName: 'Ann',
      tag: 'x',
      passed: true,
    });
  });
});

describe('the query', () => {
  for (const writable of [true, false]) {
    it(`can be edited where other middleware has made it ${writable ? 'permanent' : 'read-only'}`, async () => {
      const fix = (req, _res, next) =>
        Object.defineProperty(req, 'query', { value: req.query, writable, configurable: false }) &&
        next();
      const steps = [wrapped(express.json()), report];
      const http = await start(steps, [doublePage], (app) => app.use(fix));
      await http
        .post('/api/v1/a?page=2')
        .send({})
        .expect({ body: {}, query: { page: '4' } });
    });
  }

  it('behaves as in the current version after a hook that leaves it alone', async () => {
    const edit = (req, _res, next) => Object.assign(req.query, { added: '1' }) && next();
    const http = await start([edit, (req, res) => res.json(req.query)], [hooks({ request() {} })]);
    await http.post('/api/v1/a').expect((await http.post('/api/v2/a')).body);
  });
});

describe('a request hook', () => {
  it('goes on after early headers, and stops after its own answer', async () => {
    const flush = (_req, res, next) => res.type('text').flushHeaders() ?? next();
    const early = await serve(
      { versions: [1] },
      (route) => route.use(flush).post('/a', (_req, res) => res.end('hi')),
      { all: { 1: [rename()] } },
    );
    await early.post('/api/v1/a').expect('hi');

    const answer = hooks({ request: (req) => req.res.status(426).json('upgrade') });
    const answering = await start([echo], [answer]);
    await answering.post('/api/v1/a').expect(426, '"upgrade"');
    expect(answering.errors).to.eql([]);
  });
});

describe('a hook that must not apply twice', () => {
  const toCents = hooks({
    request(req) {
      req.body.amount = (req.body.amount ?? 1) * 100;
      req.params.id = `usr_${req.params.id}`;
      req.headers['x-timeout'] += '000';
    },
  });
  const extend = (req, _res, next) =>
    Object.assign(req, { body: { ...req.body, user: 1 } }) && next();
  const readAndExtend = (req, res, next) => req.resume().on('end', () => extend(req, res, next));
  const cases = {
    'an empty body is copied': [{}, [express.json(), extend]],
    'the bytes are read, and the body is copied': [{ amount: 1 }, [readAndExtend]],
    'the body is parsed again': [{ amount: 1 }, [wrapped(express.json()), extend]],
  };
  for (const [when, [body, steps]] of Object.entries(cases)) {
    it(`does not when ${when}`, async () => {
      const action = (req, res) => res.json([req.body, req.params.id, req.get('X-Timeout')]);
      const http = await serve({ versions: [1] }, (route) => route.post('/:id', steps, action), {
        all: { 1: [toCents] },
      });
      await http
        .post('/api/v1/7')
        .set('X-Timeout', '2')
        .send(body)
        .expect([{ amount: 100, user: 1 }, 'usr_7', '2000']);
    });
  }
});

describe('middleware that releases() lists', () => {
  const upgrade = (req, _res, next) => {
    req.body = { fullName: req.body.name };
    req.query.page = '1';
    next();
  };
  const expected = { body: { fullName: 'Ann' }, query: { page: '1' } };

  it('is not undone by a wrapped parser', async () => {
    const http = await start([wrapped(express.json()), report], [upgrade, hooks({ request() {} })]);
    await http.post('/api/v1/a').send({ name: 'Ann' }).expect(expected);
  });

  it("waits for all of the route's parsers in a row", async () => {
    const http = await start(
      [express.urlencoded({ extended: false }), express.json(), report],
      [upgrade],
    );
    await http.post('/api/v1/a').send({ name: 'Ann' }).expect(expected);
  });

  it('is undone when its route declines, and runs again if the next route lists it', async () => {
    const declare = (route) => {
      route.post('/:any', express.json(), decline).name('first');
      route.post('/same', report).name('same');
      route.post('/other', report);
    };
    const http = await serve({ versions: [1] }, declare, { 'first|same': { 1: [upgrade] } });
    await http.post('/api/v1/same').send({ name: 'Ann' }).expect(expected);
    await http
      .post('/api/v1/other')
      .send({ name: 'Ann' })
      .expect({ body: { name: 'Ann' }, query: {} });
  });
});

describe('a client that closes its side after the request', () => {
  const signed = express.json({ verify: () => expect.fail('The signature is wrong.') });
  const afterClose = (req, _res, next) =>
    req.socket.readable ? req.socket.once('end', () => next()) : next();
  const places = {
    'a wrapper': (route, action) => route.post('/a', afterClose, wrapped(signed), action),
    'a mounted router': (route, action) =>
      route.mount('/a', express.Router().use(afterClose, signed, action)),
  };
  for (const [place, declare] of Object.entries(places)) {
    it(`gets no body past the verify of a parser in ${place}`, async () => {
      const seen = [];
      const action = (req, res) => seen.push(req.body) && res.end();
      const { origin } = await serve({ versions: [1] }, (route) => declare(route, action), {
        all: { 1: [rename()] },
      });
      const head =
        'POST /api/v1/a HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: 9';
      await once(
        connect(new URL(origin).port, '127.0.0.1').end(`${head}\r\n\r\n{"pay":1}`).resume(),
        'close',
      );
      expect(seen.filter(Boolean)).to.eql([]);
    });
  }
});
