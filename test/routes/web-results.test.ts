import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { get } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import zlib from 'node:zlib';
import { expect } from 'chai';
import { renameField } from 'express-lapiv';
import { useGateways } from 'express-lapiv/routing-controllers';
import { Get, JsonController, Req, Res } from 'routing-controllers';
import { OPTIONS } from '../routing-controllers/support';
import { gateway, listen, rawRequest, serve } from '../support/http';

const RENAME = { all: { 1: [renameField('name', 'fullName')] } };

const KINDS = {
  'an ordinary controller': (handle) => (route) =>
    route.get(
      '/a',
      gateway([
        class {
          handle = handle;
        },
      ]),
    ),
  'a decorated controller': (handle) => (route) => {
    @JsonController()
    class Decorated {
      @Get('/a') handle(@Req() req, @Res() res) {
        return handle(req, res);
      }
    }
    useGateways(route, { ...OPTIONS, gateways: [gateway([Decorated])] });
  },
};

for (const [kind, declare] of Object.entries(KINDS)) {
  const serveAction = (handle) =>
    serve({ versions: [1, 2] }, declare(handle), RENAME, (app) =>
      app.use((_req, res, next) => res.cookie('own', '1').vary('Origin') && next()),
    );
  const ask = async (handle, options = {}, version = 2) =>
    rawRequest((await serveAction(handle)).origin, `/api/v${version}/a`, options);

  describe(`a fetch Response from ${kind}`, () => {
    it('is sent with its status, headers and body', async () => {
      const headers = [
        ['X-Id', '7'],
        ['Set-Cookie', 'a=1'],
        ['Set-Cookie', 'b=2'],
        ['Vary', 'Accept'],
      ];
      const response = await ask(async () => new Response('down', { status: 502, headers }));
      expect(response).to.include({ status: 502, text: 'down' });
      expect(response.headers).to.deep.include({
        'x-id': '7',
        'content-type': 'text/plain;charset=UTF-8',
        'set-cookie': ['own=1; Path=/', 'a=1', 'b=2'],
        vary: 'Origin, Accept',
      });
    });

    it('may have no body', async () => {
      const moved = await ask(() => Response.redirect('https://example.com/', 308));
      expect([moved.status, moved.headers.location]).to.eql([308, 'https://example.com/']);
      const empty = await ask(() => new Response(null, { headers: { 'Content-Length': '9' } }));
      expect(empty).to.include({ status: 200, text: '' });
    });

    const TEXT = 'text '.repeat(100);
    const ENCODERS = {
      gzip: zlib.gzipSync,
      deflate: zlib.deflateSync,
      br: zlib.brotliCompressSync,
      'gzip, br': (text) => zlib.brotliCompressSync(zlib.gzipSync(text)),
      ...(zlib.zstdCompressSync && { zstd: zlib.zstdCompressSync }),
      unknown: (text) => Buffer.from(text),
    };
    const upstream = (encoding) =>
      listen((_req, res) => {
        const bytes = ENCODERS[encoding](TEXT);
        res.writeHead(200, {
          'Content-Encoding': encoding,
          'Content-Length': bytes.length,
          ETag: '"a"',
          Connection: 'X-Hop',
          'X-Hop': '1',
        });
        res.end(bytes);
      });

    for (const encoding of Object.keys(ENCODERS)) {
      it(`has headers that fit its bytes, after fetch has got ${encoding}`, async () => {
        const origin = await upstream(encoding);
        const { bytes, headers } = await ask(() => fetch(origin));
        const isDecoded = encoding !== 'unknown' && (await (await fetch(origin)).text()) === TEXT;
        expect(bytes).to.eql(isDecoded ? Buffer.from(TEXT) : ENCODERS[encoding](TEXT));
        expect([headers['content-encoding'], headers['content-length'], headers.etag]).to.eql(
          isDecoded ? [undefined, undefined, 'W/"a"'] : [encoding, String(bytes.length), '"a"'],
        );
        expect(headers).not.to.have.property('x-hop');
      });
    }

    for (const [encoding, encode] of Object.entries(ENCODERS).slice(0, -1)) {
      it(`keeps ${encoding} where its bytes have it, and not where it was copied`, async () => {
        const headers = { 'Content-Encoding': encoding };
        for (const bytes of [encode(TEXT), encode('a'.repeat(100_000))]) {
          for (const chunks of [[bytes], [bytes.subarray(0, 1), bytes.subarray(1)]]) {
            const own = await ask(() => new Response(ReadableStream.from(chunks), { headers }));
            expect([own.headers['content-encoding'], own.bytes]).to.eql([encoding, bytes]);
          }
        }
        for (const text of [TEXT, '{"a":1}', '[]', '["é"]', '/** a */']) {
          const copied = await ask(() => new Response(text, { headers }));
          expect([copied.headers['content-encoding'], copied.text]).to.eql([undefined, text]);
        }
      });
    }

    it("does not give an edited body the length of another, or another API's version", async () => {
      const origin = await listen((_req, res) =>
        res.setHeader('X-API-Version', '77').end('{"a":1}'),
      );
      for (const edited of [{}, { a: 1, b: 2 }]) {
        const { text, headers } = await ask(async () => Response.json(edited, await fetch(origin)));
        expect([JSON.parse(text), headers['x-api-version']]).to.eql([edited, '2']);
      }
    });

    it('gives the error handler a clean response if its body fails at once, or is used', async () => {
      const init = {
        status: 201,
        headers: { 'Cache-Control': 'max-age=60', 'Content-Type': 'application/json' },
      };
      const broken = () => new ReadableStream({ pull: () => Promise.reject(new Error('reset')) });
      for (const version of [1, 2]) {
        for (const handle of [
          () => new Response(broken(), init),
          () => Response.error(),
          async (_req, _res, _next, used = new Response('a', init)) => (await used.text()) && used,
        ]) {
          const { status, headers } = await ask(handle, {}, version);
          expect([status, headers['cache-control']]).to.eql([500, undefined]);
          expect(headers['set-cookie']).to.eql(['own=1; Path=/']);
        }
      }
    });
  });

  describe(`other results from ${kind}`, () => {
    it('sends a Blob with its type and size', async () => {
      const { text, headers } = await ask(() => new File(['a,b'], 'a.csv', { type: 'text/csv' }));
      expect([text, headers['content-type'], headers['content-length']]).to.eql([
        'a,b',
        'text/csv',
        '3',
      ]);
      expect((await ask(() => new Blob([]))).headers['content-type']).to.equal(
        'application/octet-stream',
      );
    });

    it('streams the text and bytes of an async generator, and fails on an object', async () => {
      const streamed = await ask(async function* (_req, res) {
        res.type('text');
        yield* ['a', '', Buffer.from('b'), new Uint8Array([99])];
      });
      expect([streamed.text, streamed.headers['content-type']]).to.eql([
        'abc',
        'text/plain; charset=utf-8',
      ]);
      const failed = await ask(async function* () {
        yield { an: 'object' };
      });
      expect(failed.status).to.equal(500);
    });

    it('lets a generator answer in another way before its first piece', async () => {
      const { status, headers } = await ask(async function* (req, res) {
        if (req.query.id) yield 'row';
        else res.status(404).json({});
      });
      expect([status, headers['content-type']]).to.eql([404, 'application/json; charset=utf-8']);
    });

    it('sends a generator after headers that were sent early', async () => {
      const { text } = await ask((_req, res) => {
        res.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('a');
        return (async function* () {
          yield 'b';
        })();
      });
      expect(text).to.equal('ab');
    });

    it('sends each chunk as it comes, and stops a generator when the client hangs up', async () => {
      for (const wrap of [
        (events) => events,
        (events) => new Response(ReadableStream.from(events)),
      ]) {
        let stop;
        const stopped = new Promise((resolve) => (stop = resolve));
        async function* events() {
          try {
            for (;;) yield await delay(2, Buffer.from('tick'));
          } finally {
            stop();
          }
        }
        const http = await serveAction(() => wrap(events()));
        const [response] = await once(get(`${http.origin}/api/v2/a`), 'response');
        await once(response, 'data');
        response.destroy();
        await stopped;
        expect(http.errors).to.eql([]);
      }
    });

    it('gives an old version the old shape of a JSON Response or Blob', async () => {
      const json = JSON.stringify({ fullName: 'Ada' });
      const origin = await listen((_req, res) => {
        res.writeHead(200, { 'Content-Type': 'application/json', 'Content-Encoding': 'gzip' });
        res.end(zlib.gzipSync(json));
      });
      for (const handle of [
        () => Response.json({ fullName: 'Ada' }),
        () => new Blob([json], { type: 'application/json' }),
        () => fetch(origin),
      ]) {
        expect((await ask(handle, {}, 1)).text).to.equal('{"name":"Ada"}');
        expect((await ask(handle, {}, 2)).text).to.equal(json);
        const head = await ask(handle, { method: 'HEAD' }, 1);
        expect(head.headers).not.to.have.property('content-length');
      }
    });

    function* rows(counter) {
      while (counter.rows++ < 100_000) yield Buffer.from('row');
    }
    const ENDLESS = {
      'a stream': (counter) => Readable.from(rows(counter)),
      'a web stream': (counter) => ReadableStream.from(rows(counter)),
      'a Response': (counter) => new Response(ReadableStream.from(rows(counter))),
      'a generator': async function* (counter) {
        yield* rows(counter);
      },
    };
    for (const [name, make] of Object.entries(ENDLESS)) {
      it(`does not read ${name} for HEAD`, async () => {
        const counter = { rows: 0 };
        expect((await ask(() => make(counter), { method: 'HEAD' })).status).to.equal(200);
        expect(counter.rows).to.equal(0);
      });
    }

    it('stops reading where the status allows no body', async () => {
      const counter = { rows: 0 };
      const { status } = await ask(async function* (_req, res) {
        res.status(204);
        yield* rows(counter);
      });
      expect([status, counter.rows < 10_000]).to.eql([204, true]);
    });

    it('closes a file for HEAD, and fails as GET does if it is missing', async () => {
      let file;
      const found = await ask(() => (file = createReadStream(__filename)), { method: 'HEAD' });
      expect([found.status, file.destroyed, file.bytesRead]).to.eql([200, true, 0]);
      const missing = await ask(() => createReadStream('no-such-file'), { method: 'HEAD' });
      expect(missing.status).to.equal(500);
    });

    it('cancels the body of a Response that comes after the reply', async () => {
      let cancel;
      const cancelled = new Promise((resolve) => (cancel = resolve));
      const late = new Response(new ReadableStream({ cancel }));
      expect((await ask((_req, res) => res.sendStatus(202) && late)).status).to.equal(202);
      await cancelled;
    });
  });
}

describe('a result that only looks like a stream', () => {
  const ask = async (handle) =>
    (await serve({}, KINDS['an ordinary controller'](handle))).get('/api/v1/a');

  it('is JSON, although it can be iterated', async () => {
    class Page {
      items = [1];
      *[Symbol.iterator]() {}
      async *[Symbol.asyncIterator]() {}
    }
    expect((await ask(() => new Page())).body).to.eql({ items: [1] });
    const lookalike = { status: 502, headers: {}, body: 'a' };
    expect(await ask(() => lookalike)).to.deep.include({ status: 200, body: lookalike });
  });

  it('is bytes if it is a byte array of another realm', async () => {
    expect((await ask(() => runInNewContext('new Uint8Array([97])'))).body).to.eql(
      Buffer.from('a'),
    );
  });
});
