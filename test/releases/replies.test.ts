import { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect } from 'chai';
import compression from 'compression';
import { createApiRouter, renameField } from 'express-lapiv';
import { gateway, isExpress4, mount, rawRequest, says, serve } from '../support/http';
import { hooks } from '../support/steps';
import { allowDeprecations, expectWarnings } from '../support/warnings';

const CURRENT = Object.freeze({ fullName: 'Tea' });

function start(handle, entries, prepare = undefined) {
  class Controller {
    handle = handle;
  }
  return serve(
    { versions: [1, 2] },
    (route) => route.all('/a', gateway([Controller])),
    { all: { '1': entries } },
    prepare,
  );
}

for (const [mode, extra] of Object.entries({
  sync: [],
  async: [hooks({ response: () => delay(2), error: () => delay(2) })],
})) {
  describe(`a reply through ${mode} hooks`, () => {
    const entries = [renameField('name', 'fullName'), ...extra];
    const ways = {
      'a result': () => CURRENT,
      'res.json': (_req, res) => void res.json(CURRENT),
      'res.jsonp': (_req, res) => res.jsonp(CURRENT),
      'res.send of an object': (_req, res) => res.send(CURRENT),
      'cached text': (_req, res) => res.type('application/hal+json').send(JSON.stringify(CURRENT)),
      'cached bytes': (_req, res) =>
        res.type('json').set('ETag', '"current"') &&
        Buffer.from(`\uFEFF${JSON.stringify(CURRENT)}`),
      'res.json, and a result too': (_req, res) => res.json(CURRENT) && CURRENT,
      'res.json, then end': (_req, res) => void res.json(CURRENT).end(),
      'res.json, then next': (_req, res, next) => res.json(CURRENT) && next(),
      'res.json, then a check that it ended': (_req, res) =>
        void (res.json(CURRENT).writableEnded || res.status(500).end()),
      toJSON: () => ({ toJSON: () => CURRENT }),
      ...(isExpress4 && {
        'res.json with a status': (_req, res) => res.json(200, CURRENT),
        'res.send with a status': (_req, res) =>
          res.type('json').send(200, JSON.stringify(CURRENT)),
      }),
    };
    for (const [way, action] of Object.entries(ways)) {
      it(`gets the old shape from ${way}, with a length, an ETag, a 304 and a HEAD that fit`, async () => {
        allowDeprecations(/^res\.(json|send)\(status/);
        const { origin } = await start(action, entries);
        const { text, headers } = await rawRequest(origin, '/api/v1/a');
        expect([text, headers['content-length']]).to.eql(['{"name":"Tea"}', '14']);
        const current = await rawRequest(origin, '/api/v2/a');
        const statusFor = async (etag) =>
          (await rawRequest(origin, '/api/v1/a', { headers: { 'If-None-Match': etag } })).status;
        expect([await statusFor(headers.etag), await statusFor(current.headers.etag)]).to.eql([
          304, 200,
        ]);
        expect((await rawRequest(origin, '/api/v1/a', { method: 'HEAD' })).headers).to.include({
          'content-length': '14',
          etag: headers.etag,
        });
      });
    }

    it('keeps the JSONP callback', async () => {
      await (
        await start(ways['res.jsonp'], entries)
      )
        .get('/api/v1/a?callback=cb')
        .buffer()
        .expect(/cb\(\{"name":"Tea"\}\)/);
    });

    it('is compressed after it has changed', async () => {
      const { origin } = await start(
        () => CURRENT,
        entries,
        (app) => app.use(compression({ threshold: 0 })),
      );
      const { bytes } = await rawRequest(origin, '/api/v1/a', {
        headers: { 'Accept-Encoding': 'gzip' },
      });
      expect(String(gunzipSync(bytes))).to.equal('{"name":"Tea"}');
    });

    it("passes the app's json replacer first, and once", async () => {
      const replacer = (key, value) => (key === 'fullName' || key === 'name' ? `${value}!` : value);
      await (
        await start(
          () => CURRENT,
          entries,
          (app) => app.set('json replacer', replacer),
        )
      )
        .get('/api/v1/a')
        .expect({ name: 'Tea!' });
    });

    it('is unchanged if it is a stream, a file, other text, a 204 or a redirect', async () => {
      expectWarnings('LAPIV_REPLY_UNCHANGED');
      const text = JSON.stringify(CURRENT);
      const loud = [hooks({ response: (reply) => void (reply.status = 299) }), ...extra];
      const statusOf = async (action) =>
        (await rawRequest((await start(action, loud)).origin, '/api/v1/a')).status;
      expect(await statusOf((_req, res) => res.type('json') && Readable.from([text]))).to.equal(
        200,
      );
      expect(
        await statusOf((_req, res) =>
          res.sendFile(require.resolve('../../package.json'), { dotfiles: 'allow' }),
        ),
      ).to.equal(200);
      expect(await statusOf((_req, res) => res.type('text').send(text))).to.equal(200);
      expect(await statusOf((_req, res) => res.status(204).json(CURRENT))).to.equal(204);
      expect(await statusOf((_req, res) => res.status(302).json(CURRENT))).to.equal(302);
      expect(await statusOf(() => CURRENT)).to.equal(299);
    });

    it('never reaches the old client after a hook has failed', async () => {
      const error = Object.assign(new Error('hook'), { status: 409 });
      let errorHookCalls = 0;
      const fail = () => {
        throw error;
      };
      for (const failing of [
        { response: fail },
        { response: async () => fail() },
        { request: fail },
        { request: async () => fail() },
      ]) {
        for (const action of Object.values(ways)) {
          const http = await start(
            action,
            [hooks({ error: () => errorHookCalls++ }), hooks(failing), ...extra],
            (app) => app.set('etag', false),
          );
          const response = await http.get('/api/v1/a').expect(409, { app: 'error' });
          expect(response.headers).not.to.have.property('etag');
          expect(http.errors).to.eql([error]);
        }
      }
      expect(errorHookCalls).to.equal(0);
    });
  });
}

describe('a response hook', () => {
  it("gets a private copy in JSON shape, and adds to the app's headers", async () => {
    const stored = { list: [{ at: new Date(0), gone: undefined }] };
    const response = (reply) => {
      expect(reply).to.deep.include({
        status: 201,
        headers: {},
        body: { list: [{ at: '1970-01-01T00:00:00.000Z' }] },
      });
      reply.body.list[0].at = 0;
      Object.assign(reply.headers, { 'X-Total': 1, Link: '</b>; rel="b"' });
    };
    const http = await start(
      (_req, res) => res.status(201).links({ a: '/a' }) && stored,
      [hooks({ response })],
    );
    await http
      .get('/api/v1/a')
      .expect(201, { list: [{ at: 0 }] })
      .expect('X-Total', '1')
      .expect('Link', '</a>; rel="a", </b>; rel="b"');
    expect(stored.list[0].at).to.eql(new Date(0));
  });

  it('runs once on the reply of a cache that wraps res.send', async () => {
    let stored;
    const cache = (_req, res, next) => {
      if (stored) return res.type('json').send(stored);
      const send = res.send.bind(res);
      res.send = (text) => send((stored = text));
      next();
    };
    const releases = {
      all: { '1': [hooks({ response: ({ body }) => void (body.price /= 100) })] },
    };
    const http = await serve(
      { versions: [1, 2] },
      (route) => route.get('/a', cache, (_req, res) => res.json({ price: 1000 })),
      releases,
    );
    for (const [version, price] of [
      [1, 10],
      [1, 10],
      [2, 1000],
    ])
      await http.get(`/api/v${version}/a`).expect({ price });
  });

  it("runs for a later route, after the app has cleared another hook's error", async () => {
    const api = createApiRouter({ versions: [1] }).lapiv((route) =>
      route.get('/a', says(1)).name('first'),
    );
    api.use((_error, _req, _res, next) => next()).lapiv((route) => route.get('/a', says(CURRENT)));
    api.releases({
      first: { '1': [hooks({ response: () => Promise.reject(new Error('hook')) })] },
      default: { '1': [renameField('name', 'fullName')] },
    });
    await (await mount(api)).get('/api/v1/a').expect({ name: 'Tea' });
  });

  it('fails closed on JSON that the action has compressed', async () => {
    const action = (_req, res) =>
      res
        .type('json')
        .set('Content-Encoding', 'gzip')
        .send(gzipSync(JSON.stringify(CURRENT)));
    await (
      await start(action, [renameField('name', 'fullName')])
    )
      .get('/api/v1/a')
      .expect(500, { app: 'error' });
  });

  it('passes on a body or a header that cannot be sent', async () => {
    for (const response of [
      async (reply) => void (reply.body = 1n),
      (reply) => void (reply.headers.X = 'a\nb'),
    ]) {
      await (
        await start(() => CURRENT, [hooks({ response })])
      )
        .get('/api/v1/a')
        .expect(500, { app: 'error' });
    }
  });
});

describe('an error hook', () => {
  const wrap = hooks({
    error: (reply) => void (reply.body &&= { wrapped: reply.body, thrown: reply.error?.message }),
  });
  const throwing = (fields) => () => Promise.reject(Object.assign(new Error('thrown'), fields));

  it("sees the action's failures, our refusals, and the app's error replies", async () => {
    await (
      await start((_req, res) => res.status(409) && 'taken', [wrap])
    )
      .get('/api/v1/a')
      .expect(409, { wrapped: 'taken' });
    await (
      await start(throwing({}), [wrap])
    )
      .get('/api/v1/a')
      .expect(500, { wrapped: { app: 'error' }, thrown: 'thrown' });
    const http = await start(() => 1, [wrap, renameField('a', 'b')]);
    expect(
      (await http.post('/api/v1/a').type('json').send('{').expect(400)).body.wrapped.code,
    ).to.equal('body_invalid');
  });

  it('may answer a thrown 4xx, and no other throw', async () => {
    const answer = hooks({
      error: async (reply) => void (reply.body ??= { answered: reply.error.message }),
    });
    for (const field of ['status', 'statusCode', 'httpCode']) {
      const http = await start(throwing({ [field]: 403 }), [answer]);
      await http.get('/api/v1/a').expect(403, { answered: 'thrown' });
      expect(http.errors).to.eql([]);
    }
    const http = await start(throwing({ status: 503 }), [answer]);
    await http.get('/api/v1/a').expect(503, { app: 'error' });
    expect(http.errors).to.have.length(1);
  });

  it('lets a thrown 4xx go on if it sets no body', async () => {
    const http = await start(throwing({ status: 403 }), [wrap]);
    await http.get('/api/v1/a').expect(403, { wrapped: { app: 'error' }, thrown: 'thrown' });
    expect(http.errors).to.have.length(1);
  });

  it("does not leak a failure on the app's error reply", async () => {
    const failing = hooks({ error: () => Promise.reject(new Error('hook')) });
    const response = await (await start(throwing({}), [failing])).get('/api/v1/a').expect(500);
    expect(response.text).not.to.include('"app"');
  });
});
