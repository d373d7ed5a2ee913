import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { get } from 'node:http';
import { PassThrough, Readable, Stream, Writable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { expect } from 'chai';
import { gateway, rawRequest, says, serve } from '../support/http';

function serveAction(handle) {
  class Controller {
    handle = handle;
  }
  return serve({}, (route) => {
    route.get('/a', gateway([Controller]));
    route.get('/:other', async (req, res) => says('next route')(req, res, await delay(5)));
  });
}
const ask = async (handle) => rawRequest((await serveAction(handle)).origin, '/api/v1/a');

describe("an action's result", () => {
  for (const value of [{ a: 1 }, [], null, 'text', '', 0, 404, false]) {
    it(`sends ${JSON.stringify(value)} as JSON, with the status that it set`, async () => {
      for (const wrap of [
        (result) => result,
        async (result) => result,
        (result) => ({ then: (resolve) => resolve(result) }),
      ]) {
        const response = await ask((_req, res) => res.status(201) && wrap(value));
        expect(response).to.include({ status: 201, text: JSON.stringify(value) });
        expect(response.headers['content-type']).to.include('application/json');
      }
    });
  }

  const bytes = {
    'a Buffer': () => Buffer.from('ab'),
    'a part of a byte array': () => new Uint8Array([0, 97, 98]).subarray(1),
    'a stream': () => Readable.from(['a', 'b']),
    'a web stream': () => new Blob(['ab']).stream(),
  };
  for (const [name, action] of Object.entries(bytes)) {
    it(`sends ${name} as bytes`, async () => {
      const { text, headers } = await ask(action);
      expect([text, headers['content-type']]).to.eql(['ab', 'application/octet-stream']);
    });
  }

  it('sends nothing for undefined, for res, after next, or once the response has begun', async () => {
    const later = (res) => setTimeout(() => res.json('later'), 5);
    expect((await ask((_req, res) => void later(res))).text).to.equal('"later"');
    expect((await ask((_req, res) => later(res) && res)).text).to.equal('"later"');
    expect((await ask(async (_req, _res, next) => next() ?? 'ignored')).text).to.equal(
      '"next route"',
    );
    const http = await serveAction((_req, res) => res.json('sent') && 'ignored');
    await http.get('/api/v1/a').expect('"sent"');
    expect(http.errors).to.eql([]);
  });

  it('closes a stream that comes too late, whatever becomes of it', async () => {
    let stream;
    expect(
      (await ask((_req, res) => res.sendStatus(304) && (stream = createReadStream('no-such-file'))))
        .status,
    ).to.equal(304);
    expect(stream.destroyed).to.equal(true);
  });

  it('is not sent twice if the action sends the stream itself', async () => {
    const piping = (_req, res, _next, stream = Readable.from(['a', 'b'])) =>
      stream.pipe(res) && stream;
    const writing = (_req, res) =>
      res.writeHead(200) &&
      Readable.from(['a', 'b'])
        .on('data', (chunk) => res.write(chunk))
        .on('end', () => res.end());
    for (const action of [piping, writing]) expect((await ask(action)).text).to.equal('ab');
  });

  it('is nothing if it is a stream that can only be written to', async () => {
    const { text } = await ask((req, res) =>
      req.pipe(new Writable()).on('finish', () => res.json('stored')),
    );
    expect(text).to.equal('"stored"');
  });

  it('passes on the failure of a stream that has only pipe()', async () => {
    const { status } = await ask(() => {
      const stream = new Stream();
      setImmediate(() => stream.emit('error', new Error('disk')));
      return stream;
    });
    expect(status).to.equal(500);
  });

  it('is given up when a generator calls next', async () => {
    const calling = (signal, ...pieces) =>
      async function* (_req, _res, next) {
        yield* pieces;
        await delay(1);
        next(signal);
      };
    for (const signal of [undefined, 'route'])
      expect((await ask(calling(signal))).text).to.equal('"next route"');
    expect(await ask(calling(new Error('denied')))).to.include({ status: 500 });
    const cut = await ask(calling(new Error('disk'), 'part')).catch((error) => error.code);
    expect(cut).to.equal('ECONNRESET');
  });

  it('is ignored from a plain handler', async () => {
    const http = await serve({}, (route) =>
      route.get('/a', (_req, res) => setTimeout(() => res.json('later'), 5) && 'ignored'),
    );
    await http.get('/api/v1/a').expect('"later"');
  });

  it('passes a throw or a rejection on as the same object', async () => {
    const error = new Error('same');
    const thrower = () => {
      throw error;
    };
    for (const handler of [thrower, async () => thrower()]) {
      for (const http of [
        await serveAction(handler),
        await serve({}, (route) => route.get('/a', handler)),
      ]) {
        await http.get('/api/v1/a').expect(500);
        expect(http.errors[0]).to.equal(error);
      }
    }
  });

  it('passes on what cannot be sent', async () => {
    for (const action of [
      () => 1n,
      async () => ({ big: 1n }),
      () => Readable.from([{ an: 'object' }]),
    ]) {
      expect((await ask(action)).text).to.equal('{"app":"error"}');
    }
  });

  it("gives a stream's early failure to the app, and cuts the connection on a late one", async () => {
    const failing =
      (...chunks) =>
      () =>
        Readable.from(
          (async function* () {
            yield* chunks;
            await delay(5);
            throw new Error('disk');
          })(),
        );
    expect(await ask(failing())).to.include({ status: 500, text: '{"app":"error"}' });
    expect(await ask(failing('part')).catch((error) => error.code)).to.equal('ECONNRESET');
  });

  it('closes a stream when the client hangs up, even before it is returned', async () => {
    for (const isLate of [false, true]) {
      const stream = new PassThrough();
      stream.write('start');
      const http = await serveAction(async (_req, res) => {
        setTimeout(() => request.destroy(), 5);
        if (isLate) await once(res, 'close');
        return stream;
      });
      const request = get(`${http.origin}/api/v1/a`).on('error', () => {});
      await new Promise((resolve) => stream.once('close', resolve));
      expect(http.errors).to.eql([]);
    }
  });
});
