import type { JsonSchema } from '../../support/openapi-types';
import { escapeRegExp } from '../../support/values';
import type { Constraint } from '../../validation/class-properties';

export type Converter = JsonSchema | ((constraint: Constraint) => JsonSchema);

const first = ({ constraints }: Constraint): unknown => constraints?.[0];

const A_DATE: JsonSchema = { type: 'string', anyOf: [{ format: 'date' }, { format: 'date-time' }] };

/**
 * Where class-validator-jsonschema would describe something else than class-validator accepts. A
 * bound sets no type here, because it would overwrite `integer`.
 */
export const CORRECTIONS: Readonly<Record<string, Converter>> = {
  isDefined: {},
  isNotEmpty: {},
  isEmpty: { enum: ['', null] },
  equals: (constraint) => oneOfValues([first(constraint)]),
  isIn: (constraint) => oneOfValues(first(constraint) as unknown[]),
  isEnum: (constraint) => oneOfValues(enumValues(first(constraint) as Record<string, unknown>)),
  min: (constraint) => bound('minimum', constraint),
  max: (constraint) => bound('maximum', constraint),
  isPositive: { exclusiveMinimum: 0 },
  isNegative: { exclusiveMaximum: 0 },
  isDivisibleBy: (constraint) => ({ multipleOf: first(constraint) }),
  isDate: A_DATE,
  isDateString: A_DATE,
  isIso8601: A_DATE,
  minDate: {},
  maxDate: {},
  isNumberString: { type: 'string', pattern: '^[-+]?(\\d*\\.)?\\d+$' },
  isBooleanString: { type: 'string', enum: ['true', 'false', '1', '0'] },
  isAlpha: (constraint) => lettersOnly('^[a-zA-Z]+$', constraint),
  isAlphanumeric: (constraint) => lettersOnly('^[0-9a-zA-Z]+$', constraint),
  isUrl: { type: 'string' },
  isIp: (constraint) => {
    const version = first(constraint) as string | number | undefined;
    return version ? { type: 'string', format: `ipv${String(version)}` } : { type: 'string' };
  },
  contains: (constraint) => ({ type: 'string', pattern: escapeRegExp(String(first(constraint))) }),
  notContains: (constraint) => ({
    type: 'string',
    not: { type: 'string', pattern: escapeRegExp(String(first(constraint))) },
  }),
};

/** `@Matches`. Undefined if JSON Schema, whose only flag is `u`, would read it otherwise. */
export function patternOf({ constraints = [] }: Constraint): string | undefined {
  const [pattern, flags] = constraints as [string | RegExp, string | undefined];
  const expression = new RegExp(pattern, flags);
  try {
    return /[ims]/.test(expression.flags) ? undefined : new RegExp(expression.source, 'u').source;
  } catch {
    return undefined;
  }
}

function bound(keyword: string, constraint: Constraint): JsonSchema {
  return Number.isFinite(first(constraint)) ? { [keyword]: first(constraint) } : {};
}

/** Another locale has other letters. */
function lettersOnly(pattern: string, constraint: Constraint): JsonSchema {
  return { type: 'string', ...((first(constraint) ?? 'en-US') === 'en-US' && { pattern }) };
}

function oneOfValues(listed: readonly unknown[]): JsonSchema {
  const values = listed.filter((value) => value !== undefined);
  const [type, ...others] = new Set(values.map((value) => typeof value));
  const hasOneType =
    others.length === 0 && (type === 'string' || type === 'number' || type === 'boolean');
  return { ...(hasOneType && { type }), enum: [...values] };
}

/** A numeric TypeScript enum also maps each number back to its name. */
function enumValues(members: Record<string, unknown>): unknown[] {
  if (Array.isArray(members)) return members;
  return Object.entries(members).flatMap(([key, value]) => (/^-?\d/.test(key) ? [] : [value]));
}
