// The time that each parser takes on its slowest kind of long input, at two lengths.

const { versionsInAccept } = require('../../dist/drivers/accept-header');
const { parseInstant } = require('../../dist/lifecycle/instant');
const { ReleaseConfig } = require('../../dist/releases/release-config');
const { Instances } = require('../../dist/support/instances');
const { parseRule } = require('../../dist/version/rule');
const { Version } = require('../../dist/version/version');
const { range } = require('../apps/shape');
const { markdownTable } = require('../tables');

const LENGTHS = [10_000, 100_000];
const ROUTES = [{ name: 'a', method: 'GET', path: '/a' }];

const PARSERS = {
  Version: { parse: (text) => Version.parse(text), pieces: ['1', '1.', ' ', '0', 'v', '1-a.'] },
  Rule: { parse: parseRule, pieces: ['>=1 ', '1||', '<', ' ', '^1.2 ', '1.'] },
  Accept: {
    parse: (text) => versionsInAccept(text, { parameter: 'version', vendor: undefined }),
    pieces: ['a/b;version=1,', ';', '"', '"\\', ',', 'application/vnd.a.v', ';q=1'],
  },
  Date: { parse: (text) => parseInstant(text, 'a test'), pieces: ['2026-03-01T', '0', '00:'] },
  'Release key': {
    parse: (key) => new ReleaseConfig({ [key]: {} }, ROUTES, [], new Instances()),
    pieces: ['a|', 'a', '/a|', ' '],
  },
};

function fastestOfFive(parse, text) {
  return Math.min(
    ...range(5).map(() => {
      const start = performance.now();
      try {
        parse(text);
      } catch (error) {
        if (error.name !== 'ConfigError') throw error;
      }
      return performance.now() - start;
    }),
  );
}

function measure() {
  const milliseconds = ({ parse, pieces }, length) =>
    Math.max(
      ...pieces.map((piece) => fastestOfFive(parse, `${piece.repeat(length / piece.length)}1`)),
    );
  return {
    lengths: LENGTHS,
    parsers: Object.fromEntries(
      Object.entries(PARSERS).map(([name, parser]) => [
        name,
        LENGTHS.map((length) => milliseconds(parser, length)),
      ]),
    ),
  };
}

function table({ lengths, parsers }) {
  return markdownTable(
    ['Parser', ...lengths.map((length) => `${length.toLocaleString('en')} characters, ms`)],
    Object.entries(parsers).map(([name, times]) => [name, ...times.map((time) => time.toFixed(3))]),
  );
}

module.exports = { measure, table };
