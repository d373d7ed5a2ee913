import { expect } from 'chai';
import { createApiRouter } from 'express-lapiv';
import fc from 'fast-check';
import LinkHeader from 'http-link-header';
import { runs } from '../support/fuzz';
import { expectConfigError, serve } from '../support/http';

async function start(publicPrefix) {
  const http = await serve(
    { publicPrefix, versions: { 1: { deprecated: '2020-01-01' }, 2: {} } },
    (route) =>
      route.get('/a', (req, res) => res.json(http.api.url('a', {}, { req, version: 2 }))).name('a'),
  );
  return http;
}

/** The successor link and the result of url(), which must agree. */
function linkOf({ body, headers }) {
  expect(LinkHeader.parse(headers.link).refs).to.eql([{ uri: body, rel: 'successor-version' }]);
  return body;
}

describe('the option publicPrefix', () => {
  const texts = { '/shop': '/shop', 'shop/eu/': '/shop/eu', '/': '', '': '', '/é': '/%C3%A9' };
  for (const [given, path] of Object.entries(texts)) {
    it(`puts '${given}' in front of links`, async () => {
      const http = await start(given);
      expect(linkOf(await http.get('/api/v1/a'))).to.equal(`${path}/api/v2/a`);
      expect(http.api.url('a')).to.equal('/v2/a');
    });
  }

  it('asks a function for each request', async () => {
    const http = await start((req) => req.get('X-Forwarded-Prefix'));
    const forwarded = await http.get('/api/v1/a').set('X-Forwarded-Prefix', '/shop');
    expect(linkOf(forwarded)).to.equal('/shop/api/v2/a');
    expect(linkOf(await http.get('/api/v1/a'))).to.equal('/api/v2/a');
  });

  it('keeps whatever the function returns as one path on our own host', async () => {
    let returned;
    const http = await start(() => returned);
    const pieces = [...'/\\?#<>,;"@: \t\r\n%é\ud800', '..', '.', '%2e', '%2E.', 'https:', 'other'];
    const text = fc.array(fc.constantFrom(...pieces, '/', '//')).map((list) => list.join(''));
    const property = fc.asyncProperty(fc.oneof(text, text, text, fc.jsonValue()), async (value) => {
      returned = value;
      const link = linkOf(await http.get('/api/v1/a'));
      expect(link).to.match(/\/api\/v2\/a$/);
      const { origin, pathname } = new URL(link, 'https://shop.example/x/y');
      expect([origin, pathname]).to.eql(['https://shop.example', link]);
    });
    await fc.assert(property, runs(150));
  });

  it("hands the function's error, or a promise, to the app's error handler", async () => {
    const failure = new Error('No prefix');
    const throwing = await start(() => {
      throw failure;
    });
    await throwing.get('/api/v1/a').expect(500);
    expect(throwing.errors).to.eql([failure]);

    const waiting = await start(() => Promise.reject(failure));
    await waiting.get('/api/v1/a').expect(500);
    expect(waiting.errors[0]).to.include({ code: 'option_invalid' });
  });

  it('is refused if it is more than a path', () => {
    const wrong = [
      'https://shop.example/api',
      '//shop.example',
      '/a?b',
      '/a#b',
      '/../a',
      7,
      ['/a'],
    ];
    for (const publicPrefix of wrong) {
      expectConfigError(() => createApiRouter({ publicPrefix }), 'option_invalid', "'/shop'");
    }
  });
});
