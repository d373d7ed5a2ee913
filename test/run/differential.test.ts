import { Agent } from 'node:http';
import { expect } from 'chai';
import express from 'express';
import { addedField, createApiRouter, renameField } from 'express-lapiv';
import fc from 'fast-check';
import { runs } from '../support/fuzz';
import { listen } from '../support/http';
import { Idle } from '../support/steps';
import { expectWarnings } from '../support/warnings';
import {
  BODIES,
  exchange,
  JSON_SENDERS,
  OTHER_SENDERS,
  READERS,
  TEXT_SENDERS,
  WRAPPERS,
} from './ways';

const PLACES = ['app', 'route.use', 'route'];
const OUR_HEADERS = ['x-api-version', 'deprecation', 'sunset', 'etag', 'date'];
const SUCCESSOR = /(, )?<[^>]*>; rel="successor-version"/;

// 1 renames the field, 2 and 3 have changes that touch nothing, 4 is deprecated, and 5 is current.
const VERSIONS = { 1: {}, 2: {}, 3: {}, 4: { deprecated: '2026-01-01' }, 5: {} };
const RELEASES = {
  all: {
    '==1': [renameField('name', 'fullName')],
    '==2': [renameField('a', 'b'), addedField('c')],
    '==3': [Idle],
  },
};

/** The same middleware and action on a plain route under /v0, and on a versioned one. */
function createApp({ reader = [], place, before, inside, send, settings = {} }) {
  const at = (here) => (place === here ? reader : []);
  const action = (req, res) => send(res, req.body ?? { fullName: 'Tea', note: '<&>' }, req);
  const api = createApiRouter({ versions: VERSIONS }).lapiv((route) => {
    route.use(inside, at('route.use'));
    route.all('/a', at('route'), action);
  });
  const app = express().set('env', 'test');
  for (const [name, value] of Object.entries(settings)) app.set(name, value);
  return app
    .use(before, at('app'))
    .all('/v0/a', inside, at('route.use'), at('route'), action)
    .use(api.releases(RELEASES))
    .use((error, _req, res, _next) => res.status(error.status ?? 500).json({ error: error.name }));
}

function comparable({ status, headers, text }) {
  const link = headers.link?.replace(SUCCESSOR, '') || undefined;
  const kept = Object.entries({ ...headers, link }).filter(([name]) => !OUR_HEADERS.includes(name));
  return { status, text, headers: Object.fromEntries(kept) };
}

describe('an old version', () => {
  let origin, app, agent;
  beforeEach(async () => {
    origin = await listen((req, res) => app(req, res));
    // One connection for all, so that a body which is left half read blocks the next request.
    agent = new Agent({ keepAlive: true, maxSockets: 1 });
  });
  afterEach(() => agent.destroy());

  const ask = async (version, request) =>
    comparable(await exchange(`${origin}/v${version}/a`, request, agent));

  async function expectOnlyTheChange(requestFor, { isRenamed }) {
    const plain = await ask(0, requestFor('fullName'));
    for (const version of [2, 3, 4, 5])
      expect(await ask(version, requestFor('fullName')), `version ${version}`).to.eql(plain);
    if (!isRenamed) return;

    const old = await ask(1, requestFor('name'));
    const parse = (text) => (text ? JSON.parse(text) : text);
    expect([old.status, parse(old.text)]).to.eql([
      plain.status,
      parse(plain.text.replace('"fullName"', '"name"')),
    ]);
    const shorter = plain.headers['content-length'] - old.headers['content-length'];
    if (requestFor('name').method === 'HEAD') expect(shorter).to.equal(4);
  }

  for (const [name, reader] of Object.entries(READERS)) {
    it(`reads each kind of body as plain Express does, through ${name}`, async () => {
      let compared = 0;
      for (const place of PLACES) {
        let seen;
        const send = (res, body, req) => {
          seen = { body, isRead: req.readableEnded };
          res.json(body);
        };
        app = createApp({ reader, place, before: WRAPPERS.none, inside: WRAPPERS.none, send });
        for (const [kind, requestFor] of Object.entries(BODIES)) {
          seen = undefined;
          await ask(0, requestFor('fullName'));
          // What nothing reads is the documented exception: we parse it, or refuse it.
          if (seen && !seen.isRead) continue;
          compared++;
          await expectOnlyTheChange(requestFor, { isRenamed: true }).catch((error) => {
            throw Object.assign(error, { message: `${kind}, in ${place}: ${error.message}` });
          });
          if (seen) expect(seen.body, `${kind}, in ${place}`).not.to.have.property('name');
        }
      }
      expect(compared).to.be.above(30);
    });
  }

  it('replies as plain Express does, however the reply is sent and wrapped', async () => {
    expectWarnings('LAPIV_REPLY_UNCHANGED');
    const senders = { ...JSON_SENDERS, ...TEXT_SENDERS, ...OTHER_SENDERS };
    const nameIn = (table) => fc.constantFrom(...Object.keys(table));
    const setUp = fc.record({
      before: nameIn(WRAPPERS),
      inside: nameIn(WRAPPERS),
      sender: fc.oneof(nameIn(JSON_SENDERS), nameIn(senders)),
      reader: nameIn(READERS),
      method: fc.constantFrom('GET', 'HEAD', 'POST'),
      settings: fc.record(
        {
          'json spaces': fc.constant(2),
          'json escape': fc.constant(true),
          'json replacer': fc.constant((key, value) => (key === 'note' ? `${value}!` : value)),
          etag: fc.constantFrom(false, 'strong'),
        },
        { requiredKeys: [] },
      ),
    });

    const property = fc.asyncProperty(setUp, async ({ method, sender, settings, ...names }) => {
      const isPost = method === 'POST';
      app = createApp({
        reader: isPost ? READERS[names.reader] : [],
        place: 'route',
        before: WRAPPERS[names.before],
        inside: WRAPPERS[names.inside],
        send: (res, body) => senders[sender](res, body),
        settings,
      });
      const requestFor = (field) =>
        isPost ? BODIES.small(field) : { method, headers: { 'Content-Type': 'text/plain' } };
      const isHidden = /send, (deleted|skipped)/.test(names.inside);
      const isRenamed = sender in JSON_SENDERS || (sender in TEXT_SENDERS && !isHidden);
      // Text is written anew, with the app's settings.
      const isRewritten = sender in TEXT_SENDERS && method === 'HEAD';
      await expectOnlyTheChange(requestFor, { isRenamed: isRenamed && !isRewritten });
    });
    await fc.assert(property, runs(400));
  });
});
