import { expect } from 'chai';
import { ConfigError, createApiRouter } from 'express-lapiv';
import fc from 'fast-check';
import { versionsInAccept } from '../src/drivers/accept-header';
import { parseInstant } from '../src/lifecycle/instant';
import { copyAsJson } from '../src/support/json-copy';
import { parseRule } from '../src/version/rule';
import { Version } from '../src/version/version';
import { runs } from './support/fuzz';
import { says } from './support/http';

/** Text made of a grammar's own pieces, which gets deeper into a parser than noise does. */
const textOf = (...pieces) =>
  fc.oneof(
    {
      weight: 4,
      arbitrary: fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((all) => all.join('')),
    },
    { weight: 1, arbitrary: fc.string({ unit: 'binary' }) },
  );

const PIECES = {
  version: ['0', '1', '23', '999999999999999', '.', '.0', '-', '-beta', 'v', ' ', '2026-03-01'],
  operator: ['<', '>=', '!=', '^', '~', '*', '.x', '||'],
  mediaType: ['application/json', 'application/vnd.a.v2+json'],
  parameter: [';', ',', 'version=', 'q=', '0', '.5', '"', '\\', ' '],
  day: ['2026-03-01', '2026-02-30', '0000-01-01', '9999-12-31'],
  time: ['T', 'T23:59', 'T24:00', ':60', ':00', '.123', 'Z', '+14:00', '-0230'],
  key: [
    'a.show',
    '|',
    '/',
    'GET',
    '(',
    ')',
    '[',
    '\\',
    '*',
    '+',
    'all',
    'default',
    '__proto__',
    ' ',
  ],
};

/** The value, or undefined after one of our own errors. */
function valueOrOurError(work) {
  try {
    return work();
  } catch (error) {
    expect(error).to.be.instanceOf(ConfigError);
  }
}

describe('fuzzing', () => {
  it('reads a version back from its text and from its key', () => {
    const property = fc.property(textOf(...PIECES.version), (text) => {
      const version = Version.parse(text);
      if (!version) return;
      expect(Version.parse(version.text).compare(version)).to.equal(0);
      if (version.key.length <= 64) expect(Version.parse(version.key).key).to.equal(version.key);
    });
    fc.assert(property, runs(3000));
  });

  it('gives a rule that answers, or our error', () => {
    const property = fc.property(
      textOf(...PIECES.version, ...PIECES.operator),
      fc.constantFrom('1', '23.1-rc', '2026-03-01'),
      (text, version) => {
        const rule = valueOrOurError(() => parseRule(text));
        if (rule) expect(rule(Version.parse(version))).to.be.a('boolean');
      },
    );
    fc.assert(property, runs(3000));
  });

  it('finds in an Accept header only what is not empty', () => {
    const property = fc.property(textOf(...PIECES.mediaType, ...PIECES.parameter), (header) => {
      const found = versionsInAccept(header, { parameter: 'version', vendor: undefined });
      expect(found.filter((text) => text.trim() === '')).to.eql([]);
    });
    fc.assert(property, runs(3000));
  });

  it('gives a date that an HTTP header can hold, or our error', () => {
    const property = fc.property(
      fc.oneof(textOf(...PIECES.day, ...PIECES.time), fc.date()),
      (input) => {
        const time = valueOrOurError(() => parseInstant(input, 'a test'));
        if (time !== undefined)
          expect(new Date(time).toUTCString()).to.match(/^\w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT$/);
      },
    );
    fc.assert(property, runs(3000));
  });

  it('takes a release key, or gives our error', () => {
    const property = fc.property(textOf(...PIECES.key), (key) => {
      const api = createApiRouter({ versions: [1] }).lapiv((route) =>
        route.get('/a', says(1)).name('a.show'),
      );
      const accepted = valueOrOurError(() =>
        api.releases({ [key]: { '1': [function marker() {}] } }),
      );
      if (accepted) expect(api.routes()[0].versions[1].changes).to.eql(['marker']);
    });
    fc.assert(property, runs(1000));
  });

  it('copies a reply exactly as JSON would', () => {
    const anything = fc.anything({
      withDate: true,
      withBoxedValues: true,
      withMap: true,
      withNullPrototype: true,
      withSparseArray: true,
      withTypedArray: true,
    });
    const property = fc.property(anything, (value) => {
      const keyed = { toJSON: (key) => ({ key, value, toJSON: 'is called once' }) };
      const all = [value, keyed, { keyed }, { toJSON: () => value }];
      expect(copyAsJson(all)).to.eql(JSON.parse(JSON.stringify(all)));
    });
    fc.assert(property, runs(1000));
  });
});
