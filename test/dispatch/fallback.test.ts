import { expect } from 'chai';
import fc from 'fast-check';
import { runs } from '../support/fuzz';
import { controller, expectProblem, gateway, gatewayOf, says, serve } from '../support/http';

const start = (options, ...versions) =>
  serve(options, (route) => route.get('/a', gatewayOf(...versions)));

/** What a request gets, worked out by brute force: a controller's number, or why there is none. */
function modelAnswer(requested, { has, owners, since, removedIn, fallback, listed }) {
  const known = listed ?? [...has.map(([number]) => number), since, removedIn].filter(Boolean);
  const newestUpTo = (numbers, limit) =>
    numbers
      .filter((each) => (fallback ? each <= limit : each === limit))
      .sort()
      .at(-1);
  const ownerIn = (served) =>
    served < since || served >= removedIn ? undefined : newestUpTo(owners, served);

  if (!known.some(ownerIn)) return 'not found';
  const served = newestUpTo(known, requested);
  if (served === undefined) return 'version_unsupported';
  return ownerIn(served) ?? 'route_not_in_version';
}

describe('fallback', () => {
  it('agrees with a brute-force model, for random gateways and bounds', async function () {
    this.timeout(0);
    const version = fc.integer({ min: 1, max: 8 });
    const bound = fc.option(version, { nil: undefined });
    const scenario = fc.record({
      has: fc.uniqueArray(fc.tuple(version, fc.boolean()), {
        minLength: 1,
        selector: ([number]) => number,
      }),
      since: bound,
      removedIn: bound,
      fallback: fc.boolean(),
      listed: fc.option(fc.uniqueArray(version, { minLength: 1 }), { nil: undefined }),
    });
    const property = fc.asyncProperty(scenario, async (given) => {
      const { has, since, removedIn, fallback, listed } = given;
      const owners = has.filter(([, hasAction]) => hasAction).map(([number]) => number);
      fc.pre(owners.length > 0 && !(since >= removedIn));
      const controllers = has.map(([number, hasAction]) => [
        number,
        controller(number, hasAction ? 'handle' : 'other'),
      ]);
      const http = await serve({ fallback, versions: listed }, (route) => {
        const declared = route.get('/a', gateway(Object.fromEntries(controllers)));
        if (since) declared.since(since);
        if (removedIn) declared.removedIn(removedIn);
      });

      for (let requested = 0; requested <= 9; requested++) {
        const expected = modelAnswer(requested, { ...given, owners });
        const { body } = await http.get(`/api/v${requested}/a`);
        expect(body.code ?? body.app ?? body, `version ${requested}`).to.equal(expected);
      }
    });
    await fc.assert(property, runs(60));
  });

  it('skips a null in a list without renumbering', async () => {
    const http = await serve({}, (route) =>
      route.get('/a', gateway([null, controller('two'), null, controller('four')])),
    );
    expect(http.api.versions).to.eql(['2', '4']);
    await http.get('/api/v3/a').expect('"two"');
    expectProblem(await http.get('/api/v1/a'), 404, 'version_unsupported');
  });

  it('never rounds a date down to a number', async () => {
    const http = await start({}, '1.9', '1.10', '2026-03-01');
    await http.get('/api/v7/a').expect('"1.10"');
    await http.get('/api/v2026-12-24/a').expect('"2026-03-01"');
    expectProblem(await http.get('/api/v2025-01-01/a'), 404, 'version_unsupported');
  });

  it('serves a pre-release only by name, and its controller only to its own number', async () => {
    const versions = ['2', '3-beta.1', '3-beta.2', '3', '4-rc'];
    const http = await start({ versions, defaultVersion: 'latest' }, '2', '3-beta.1');
    for (const [requested, served, from] of [
      ['3-beta.1', '3-beta.1', '3-beta.1'],
      ['3-beta.2', '3-beta.2', '3-beta.1'],
      ['3-beta.3', '2', '2'],
      ['3', '3', '2'],
      ['4-rc', '4-rc', '2'],
      ['5', '3', '2'],
    ]) {
      await http.get(`/api/v${requested}/a`).expect('X-API-Version', served).expect(`"${from}"`);
    }
    await http.get('/api/a').expect('X-API-Version', '3');
  });

  it('counts a pre-release as its number in bounds', async () => {
    const http = await serve({ versions: ['2', '3-beta.1'] }, (route) => {
      route.get('/a', says('old')).removedIn(3);
      route.get('/a', says('new')).since(3);
    });
    await http.get('/api/v3-beta.1/a').expect('"new"');
  });

  it('keeps a version that `versions` leaves out as fallback, or unreleased', async () => {
    const http = await start({ versions: ['2'] }, 1, 3);
    await http.get('/api/v3/a').expect('"1"').expect('X-API-Version', '2');
    expectProblem(await http.get('/api/v1/a'), 404, 'version_unsupported');
  });

  it('learns versions from later calls of lapiv()', async () => {
    const http = await serve({}, (route) => route.get('/plain', says('plain')));
    expect(http.api.versions).to.eql(['1']);
    http.api.lapiv((route) => route.get('/a', gatewayOf('v2', '2.5')));
    expect(http.api.versions).to.eql(['2', '2.5']);
    await http.get('/api/v2.5/plain').expect('"plain"');
  });

  it('gives the request its version', async () => {
    const http = await serve({ versions: ['v2.0'] }, (route) =>
      route.get('/a', ({ apiVersion: version }, res) => {
        res.json([
          version,
          `${version}`,
          version.isAtLeast(2),
          version.isAtLeast('2.1'),
          version.isBelow(3),
          version.isBelow(2),
          version.satisfies('>=2 <3'),
        ]);
      }),
    );
    await http.get('/api/v2/a').expect(['2.0', '2.0', true, false, true, false, true]);
  });
});
