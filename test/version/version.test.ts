import { expect } from 'chai';
import { parseRule } from '../../src/version/rule';
import { Version } from '../../src/version/version';
import { expectConfigError } from '../support/http';

describe('a version', () => {
  it('is the same in all its spellings', () => {
    for (const text of [
      '2',
      'v2',
      'V2',
      ' 2 ',
      '02',
      '2.0',
      '2.0.0',
      'v002.00.0',
      `${'0'.repeat(20)}2`,
    ]) {
      expect(Version.parse(text).key, text).to.equal('2.0.0');
    }
    expect(Version.parse('3-beta.01').key).to.equal('3.0.0-beta.1');
    expect(Version.parse(' v2.10 ').text).to.equal('2.10');
  });

  it('refuses anything else', () => {
    const texts = [
      ...['', 'v', 'vv1', 'banana2x', 'latest'],
      ...['1.', '.1', '1.2.3.4', '-1', '+1', '1e3', '0x1', '1 2', '١'],
      ...['3-', '3-1', '3-beta..1', '1+build'],
      ...['2026-02-30', '2026-13-01', '2026-3-1'],
      ...['1'.repeat(16), `1-a.${'1'.repeat(16)}`, `1-${'a'.repeat(63)}`],
    ];
    for (const text of texts) expect(Version.parse(text), text).to.equal(undefined);
    expect(Version.parse('9'.repeat(15))).to.be.instanceOf(Version);
    expect(Version.parse(`1-${'a'.repeat(62)}`)).to.be.instanceOf(Version);
  });

  it('sorts as in semver, with dates after numbers', () => {
    const sorted = [
      '0',
      '1',
      '1.9',
      '1.10',
      '3-alpha',
      '3-beta.2',
      '3-beta.10',
      '3',
      '99999',
      '2024-02-29',
      '2026-03-01',
    ];
    const versions = sorted.toReversed().map((text) => Version.parse(text));
    expect(versions.sort((a, b) => a.compare(b)).map(({ text }) => text)).to.eql(sorted);
  });

  it('is declared as text or a whole number', () => {
    expect(Version.declared(2, 'a test').text).to.equal('2');
    for (const input of [1.5, -1, NaN, null, {}, 'two']) {
      expectConfigError(() => Version.declared(input, 'a test'), 'version_invalid', 'a test');
    }
  });
});

describe('a rule', () => {
  const versions = [
    '0.2',
    '0.3',
    '1',
    '1.1',
    '1.2',
    '1.2.5',
    '1.3',
    '2',
    '3-beta.1',
    '3-beta.2',
    '3',
    '2026-03-01',
  ];
  const table = {
    '<=1': '0.2 0.3 1',
    '<1.1': '0.2 0.3 1',
    '>1.3 <3': '2',
    '>= 3': '3-beta.1 3-beta.2 3 2026-03-01',
    '>3': '2026-03-01',
    '==3': '3-beta.1 3-beta.2 3',
    '3-beta.1': '3-beta.1',
    '>3-beta.1 <=3': '3-beta.2 3',
    '!=1 <1.2': '0.2 0.3 1.1',
    'v1.0': '1',
    '1.x': '1 1.1 1.2 1.2.5 1.3',
    '1.2.x': '1.2 1.2.5',
    '^1.2': '1.2 1.2.5 1.3',
    '^0.2': '0.2',
    '~1.2': '1.2 1.2.5',
    '^3': '3-beta.1 3-beta.2 3',
    '^3-beta.2': '3-beta.2 3',
    '1 || >=2026-01-01': '1 2026-03-01',
    '*': versions.join(' '),
  };
  for (const [rule, expected] of Object.entries(table)) {
    it(`${rule} matches ${expected}`, () => {
      expect(versions.filter((text) => parseRule(rule)(Version.parse(text))).join(' ')).to.equal(
        expected,
      );
    });
  }

  it('is refused if it cannot be read', () => {
    for (const rule of [
      '',
      ' ',
      '<=',
      '=1',
      '=>1',
      '<>1',
      '1 ||',
      '1 | 2',
      '1 - 2',
      '<=1.x',
      '^2026-03-01',
      'old',
      1,
    ]) {
      expectConfigError(() => parseRule(rule), 'rule_invalid');
    }
  });
});
