import { ConfigError, show } from '../errors/config-error';
import { isList, isRecord } from './values';

export interface Expectation {
  /** Completes the sentence "It must be …". */
  readonly description: string;
  readonly accepts: (value: unknown) => boolean;
}

export function expecting(description: string, accepts: Expectation['accepts']): Expectation {
  return { description, accepts };
}

export const A_BOOLEAN = expecting('true or false', (value) => typeof value === 'boolean');
export const A_FUNCTION = expecting('a function', (value) => typeof value === 'function');
export const A_LIST = expecting('a list', isList);
export const A_STRING = expecting('a string', (value) => typeof value === 'string');
export const AN_OBJECT = expecting('an object', isRecord);
/** For an option whose reader has a better message of its own. */
export const ANYTHING = expecting('anything', () => true);

/** Refuses unknown options and wrong values, which plain JavaScript has no compiler to catch. */
export function checkOptions(
  owner: string,
  options: unknown,
  expected: Readonly<Record<string, Expectation>>,
): void {
  if (!isRecord(options)) {
    throw new ConfigError('option_invalid', `${owner} got ${show(options)}. Pass an object.`);
  }
  for (const [name, value] of Object.entries(options)) {
    const expectation = Object.hasOwn(expected, name) ? expected[name] : undefined;
    if (!expectation) {
      throw new ConfigError(
        'option_unknown',
        `${owner} has no option ${show(name)}. Use one of: ${Object.keys(expected).join(', ')}.`,
      );
    }
    if (value !== undefined && !expectation.accepts(value)) {
      throw new ConfigError(
        'option_invalid',
        `The option ${name} of ${owner} is ${show(value)}. It must be ${expectation.description}.`,
      );
    }
  }
}
