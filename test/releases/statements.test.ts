import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { expect } from 'chai';
import { Bind, resolveBinding, VersionStatement } from 'express-lapiv';
import multer from 'multer';
import { serve } from '../support/http';

class Lenient extends VersionStatement {}
class Unlisted extends VersionStatement {}
class Presenter {
  label = 'current';
}
class PresenterV2 {
  label = 'two';
}
class PresenterV1 {
  label = 'one';
}

const versions = [1, 2, 3];
const releases = {
  all: {
    '<=2': [new Bind(Presenter, PresenterV2)],
    '<=1': [Lenient, new Bind(Presenter, PresenterV1), new Bind('limit', 10)],
  },
};

describe('statements and bindings', () => {
  it('never leak among interleaved requests, even through a shared queue', async () => {
    const waiting = [];
    // Resumes each request from the async context of another.
    const inBatches = (_req, _res, next) => {
      if (waiting.push(next) === 10) for (const resume of waiting.splice(0)) resume();
    };
    const action = async (req, res) => {
      const early = Lenient.permitted();
      await delay(Number(req.query.wait));
      res.json([
        early,
        Lenient.permitted(),
        Lenient.permitted(req),
        Unlisted.permitted(),
        resolveBinding(req, Presenter).label,
      ]);
    };
    const http = await serve(
      { versions },
      (route) => route.post('/a', multer().single('file'), inBatches, action),
      releases,
    );

    await Promise.all(
      Array.from({ length: 300 }, (_, at) => {
        const version = (at % 3) + 1;
        const isOld = version === 1;
        return http
          .post(`/api/v${version}/a?wait=${at % 7}`)
          .attach('file', Buffer.alloc(20_000), 'a.bin')
          .expect([isOld, isOld, isOld, false, ['one', 'two', 'current'][version - 1]]);
      }),
    );
    expect(Lenient.permitted()).to.equal(false);
  });

  it("hold in the events of the request's stream", async () => {
    const action = (req, res) => {
      res.flushHeaders();
      req.resume().on('end', () => res.end(JSON.stringify(Lenient.permitted())));
    };
    const { origin } = await serve({ versions }, (route) => route.post('/a', action), releases);
    for (const version of [1, 2]) {
      const upload = request(`${origin}/api/v${version}/a`, { method: 'POST' });
      upload.write('start');
      const [response] = await once(upload, 'response');
      upload.end('rest');
      expect(await json(response)).to.equal(version === 1);
    }
  });

  it('build a bound class once, by the container, and give other values as they are', async () => {
    const built = [];
    const container = { get: (type) => built.push(type.name) && new type() };
    const action = (req, res) =>
      res.json([
        resolveBinding(req, Presenter) === resolveBinding(req, Presenter),
        resolveBinding(req, 'limit'),
      ]);
    const http = await serve({ versions, container }, (route) => route.get('/a', action), releases);
    await http.get('/api/v1/a').expect([true, 10]);
    await http.get('/api/v1/a').expect([true, 10]);
    await http.get('/api/v3/a').expect([true, 'limit']);
    expect(built).to.eql(['PresenterV1', 'Presenter']);
  });
});
