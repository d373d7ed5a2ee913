import Range from 'semver/classes/range';
import { ConfigError, show } from '../errors/config-error';
import { Version } from './version';

export type Rule = (version: Version) => boolean;

const COMPARISONS = new Map<string, (order: number) => boolean>([
  ['<', (order) => order < 0],
  ['<=', (order) => order <= 0],
  ['>', (order) => order > 0],
  ['>=', (order) => order >= 0],
  ['==', (order) => order === 0],
  ['!=', (order) => order !== 0],
  ['', (order) => order === 0],
]);

const TERM = /([<>=!^~]*)\s*(\S*)\s*/g;
const WILDCARD = /^(v?\d+(?:\.\d+)?)\.[x*](?:\.[x*])?$/i;

/** Reads a rule such as `>=2 <4 || 1.x`. */
export function parseRule(text: unknown): Rule {
  if (typeof text !== 'string') throw invalidRule(text);
  const alternatives = text.split('||').map((alternative) => {
    const terms = [...alternative.trim().matchAll(TERM)].filter(([term]) => term !== '');
    if (terms.length === 0) throw invalidRule(text);
    return terms.map(([, operator = '', operand = '']) => {
      const term = parseTerm(operator, operand);
      if (!term) throw invalidRule(text);
      return term;
    });
  });
  return (version) => alternatives.some((terms) => terms.every((term) => term(version)));
}

function parseTerm(operator: string, operand: string): Rule | undefined {
  if (operator === '' && operand === '*') return () => true;
  if (operator === '^' || operator === '~') return npmRange(operator, operand);

  // 1.x is ~1, and 1.2.x is ~1.2.
  const fixedPart = operator === '' ? WILDCARD.exec(operand)?.[1] : undefined;
  if (fixedPart) return npmRange('~', fixedPart);

  // Compared here, because the semver package would read <=1 as <2.
  const accepts = COMPARISONS.get(operator);
  const bound = Version.parse(operand);
  return accepts && bound && ((version) => accepts(version.compareToBound(bound)));
}

function npmRange(operator: string, operand: string): Rule | undefined {
  const lowest = Version.parse(operand);
  if (!lowest || lowest.isDate) return undefined;
  const writtenParts = lowest.text.replace(/-.*/, '').split('.').length;
  const range = new Range(operator + lowest.releaseKey.split('.', writtenParts).join('.'));
  return (version) => !version.isDate && version.reaches(lowest) && range.test(version.releaseKey);
}

function invalidRule(text: unknown): ConfigError {
  return new ConfigError(
    'rule_invalid',
    `${show(text)} is not a version rule. Write one such as '<=2', '==3', '>=2 <4', '1.x || ^2.1' or '*'.`,
  );
}
