import { Readable } from 'node:stream';
import { setImmediate as tick } from 'node:timers/promises';
import { expect } from 'chai';
import { addedField, removedField, renameField } from 'express-lapiv';
import { serve } from '../support/http';
import { hooks } from '../support/steps';
import { expectWarnings } from '../support/warnings';

const RENAME = renameField('name', 'fullName');
const CURRENT = { fullName: 'Ann', tier: 1 };

const start = (steps, entries = [RENAME], prepare = undefined) =>
  serve(
    { versions: [1, 2] },
    (route) => route.all('/a', ...steps),
    { all: { 1: entries } },
    prepare,
  );

describe('a wrapper of res.json or res.send', () => {
  const spy = (name, seen) => (_req, res, next) => {
    const before = res[name];
    res[name] = (content) => {
      seen.add(Object.keys(typeof content === 'string' ? JSON.parse(content) : content).join());
      return before.call(res, content);
    };
    next();
  };
  const entries = [RENAME, addedField('tier')];

  for (const name of ['json', 'send']) {
    for (const sender of ['json', 'send']) {
      const action = (_req, res) => res[sender](CURRENT);

      it(`on ${name} from before the route sees only the old shape of res.${sender}`, async () => {
        const seen = new Set();
        const http = await start([action], entries, (app) => app.use(spy(name, seen)));
        await http.get('/api/v1/a').expect({ name: 'Ann' });
        expect([...seen]).to.eql(['name']);
      });

      it(`on ${name} from the route sees only the current shape of res.${sender}, whatever is before`, async () => {
        const seen = new Set();
        const others = (app) => app.use(spy('json', new Set()), spy('send', new Set()));
        const http = await start([spy(name, seen), action], entries, others);
        await http.get('/api/v1/a').expect({ name: 'Ann' });
        expect([...seen]).to.eql(['fullName,tier']);
      });
    }
  }

  it("leaves the app's json settings in force", async () => {
    const settings = (app) => app.set('json spaces', 1).set('json escape', true);
    const action = (_req, res) => res.json({ fullName: '<b>' });
    const http = await start([spy('send', new Set()), action], [RENAME], settings);
    await http.get('/api/v1/a').expect('{\n "name": "\\u003cb\\u003e"\n}');
  });
});

describe('a large integer', () => {
  // A, B and C round to one number.
  const [A, B, C] = ['1152921504606846977', '1152921504606846978', '1152921504606846979'];
  const cases = {
    'beside a change': [[RENAME], `{"id":${A},"fullName":"${B}"}`, `{"id":${A},"name":"${B}"}`],
    'under new names': [
      [renameField('x', 'a'), renameField('y', 'b')],
      `{"a":${A},"b":${B},"c":-${C}}`,
      `{"c":-${C},"y":${B},"x":${A}}`,
    ],
    'in objects that a hook copies': [
      [
        RENAME,
        hooks({ response: (reply) => void (reply.body = reply.body.map((each) => ({ ...each }))) }),
      ],
      `[{"id":${A},"of":${C}},{"id":${B},"of":${C}}]`,
      `[{"id":${A},"of":${C}},{"id":${B},"of":${C}}]`,
    ],
    'in a list that a hook filters and reverses': [
      [hooks({ response: (reply) => void (reply.body = reply.body.slice(1).reverse()) })],
      `[{"id":${A}},{"id":${B}},{"id":${C}}]`,
      `[{"id":${C}},{"id":${B}}]`,
    ],
    'that a hook sees as a number': [
      [removedField('type', ({ id }) => typeof id)],
      `{"id":${A}}`,
      `{"id":${A},"type":"number"}`,
    ],
    alone: [[RENAME], A, A],
  };

  for (const [where, [entries, current, old]] of Object.entries(cases)) {
    const sorted = (text) => text.split(/(?<=[{}])|(?=[{}])|,/).sort();

    it(`keeps its digits ${where}`, async () => {
      const ways = [(res) => res.type('json').send(current)];
      const toRaw = (_key, value, { source }) =>
        typeof value === 'number' ? JSON.rawJSON(source) : value;
      if (JSON.rawJSON) ways.push((res) => res.json(JSON.parse(current, toRaw)));
      for (const send of ways) {
        const { text } = await (await start([(_req, res) => send(res)], entries)).get('/api/v1/a');
        if (current.startsWith('{')) expect(sorted(text)).to.eql(sorted(old));
        else expect(text).to.equal(old);
      }
    });
  }
});

describe('a response hook that sets an error status', () => {
  it('makes the older changes treat the reply as an error', async () => {
    const entries = [
      removedField('label', () => 'success'),
      hooks({ error: (reply) => void (reply.body = { message: reply.body.error }) }),
      hooks({ response: (reply) => Object.assign(reply, { status: 406, body: { error: 'new' } }) }),
    ];
    const http = await start([(_req, res) => res.json(CURRENT)], entries);
    await http.get('/api/v1/a').expect(406, { message: 'new' });
  });
});

describe("an app's own ETag", () => {
  const checksItself = (req, res) => (req.fresh ? res.sendStatus(304) : res.json(CURRENT));
  const startTagged = (tag, send = (_req, res) => res.json(CURRENT)) =>
    serve(
      { versions: [1, 2] },
      (route) => {
        route.use(
          (_req, res, next) =>
            res.set({ ETag: tag, 'Last-Modified': new Date(0).toUTCString() }) && next(),
        );
        route.get('/a', send).name('show');
        route.put('/a', (req, res) =>
          res.sendStatus(req.get('If-Match') === `"x", ${tag}` ? 204 : 412),
        );
      },
      { show: { 1: [RENAME] } },
    );

  for (const tag of ['"rev-7"', 'W/"a,b"', 'bare']) {
    it(`such as ${tag} is marked, and comes back without the mark on any route`, async () => {
      const http = await startTagged(tag);
      const { etag } = (await http.get('/api/v1/a')).headers;
      expect(etag).to.equal(tag.replace(/("?)$/, ';api-v1$1'));
      await http.get('/api/v2/a').expect('ETag', tag);
      await http.put('/api/v1/a').set('If-Match', `"x", ${etag}`).expect(204);
      await http.put('/api/v2/a').set('If-Match', `"x", ${etag}`).expect(412);
    });
  }

  for (const [who, send] of Object.entries({ Express: undefined, 'the app': checksItself })) {
    it(`gets a 304 from ${who} only with the mark`, async () => {
      const http = await startTagged('"rev-7"', send);
      const get = (version, tag) =>
        http
          .get(`/api/v${version}/a`)
          .set({ 'If-None-Match': tag, 'If-Modified-Since': new Date().toUTCString() });
      await get(1, '"rev-7;api-v1"').expect(304).expect('ETag', '"rev-7;api-v1"');
      await get(1, '"rev-7"').expect(200, { name: 'Ann', tier: 1 });
      await get(2, '"rev-7;api-v1"').expect(200, CURRENT);
    });
  }

  it('stays as it is on text and on a file', async () => {
    const file = require.resolve('../../LICENSE');
    for (const send of [
      (_req, res) => res.send('text'),
      (_req, res) => res.sendFile(file, { dotfiles: 'allow' }),
    ]) {
      const http = await startTagged('"rev-7"', send);
      await http.get('/api/v1/a').expect('ETag', '"rev-7"');
      await http.get('/api/v1/a').set('If-None-Match', '"rev-7"').expect(304);
    }
  });
});

describe('a reply that cannot be changed', () => {
  const text = JSON.stringify(CURRENT);
  const ways = {
    'res.end': [1, (res) => res.type('json').end(text)],
    'a stream': [1, (res) => Readable.from([text]).pipe(res.type('application/x-ndjson'))],
    events: [1, (res) => res.writeHead(200, { 'Content-Type': 'text/event-stream' }).end(text)],
    'a file': [
      1,
      (res) => res.sendFile(require.resolve('../../package.json'), { dotfiles: 'allow' }),
    ],
    HTML: [0, (res) => res.type('html').end(text)],
    'an error without an error hook': [0, (res) => res.status(409).type('json').end(text)],
    'res.json': [0, (res) => res.json(CURRENT)],
  };

  for (const [way, [count, send]] of Object.entries(ways)) {
    it(`gives ${count} warning for ${way}, and none in the current version`, async () => {
      const warnings = expectWarnings('LAPIV_REPLY_UNCHANGED');
      const http = await start([(_req, res) => send(res)]);
      const warningsAfter = async (version) =>
        (await http.get(`/api/v${version}/a`)) && ((await tick()) ?? warnings.length);

      expect([await warningsAfter(2), await warningsAfter(1), await warningsAfter(1)]).to.eql([
        0,
        count,
        count,
      ]);
      for (const message of warnings)
        expect(message).to.include('ALL /a').and.include('res.json()');
    });
  }
});
