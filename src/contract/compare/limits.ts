import { unique } from '../../support/values';
import { type Note, oldAndNew, type Question, UNDECIDED } from './question';
import { type JsonType, matches, type Shape } from './shape';
import { allowsNothing } from './shapes-of';

/** A keyword that limits values of one type without a subschema. */
interface Limit {
  /** Whether all that keeps to the limit in `narrow` keeps to it in `wide`. */
  readonly implies: (narrow: Shape, wide: Shape) => boolean;
  /** Undefined if that cannot be told. */
  readonly allows: (shape: Shape, value: unknown) => boolean | undefined;
  readonly describe: (old: Shape, current: Shape, isBreaking: boolean) => string;
}

/** A lower bound. An upper one is negated, so that one rule serves both. */
interface Bound {
  readonly value: number;
  readonly isExclusive: boolean;
}

const NO_BOUND: Bound = { value: -Infinity, isExclusive: false };
const WIDER_FORMATS = new Map([
  ['int32', 'int64'],
  ['float', 'double'],
  ['uri', 'uri-reference'],
]);

const FORMAT = eachOf(
  'format',
  (narrow, wide) => narrow === wide || WIDER_FORMATS.get(String(narrow)) === wide,
  () => undefined,
);

const WHOLE_NUMBER: Limit = {
  implies: (narrow, wide) => !wide.isInteger || stepsOf(narrow).some(Number.isInteger),
  allows: (shape, value) => !shape.isInteger || Number.isInteger(value),
  describe: (old) => (old.isInteger ? 'is now number, was integer' : 'is now integer, was number'),
};

const MULTIPLE_OF: Limit = {
  ...eachOf('multipleOf', isMultiple, (step, value) => isMultiple(value, step)),
  implies: (narrow, wide) =>
    wide.all('multipleOf').every((step) => stepsOf(narrow).some((own) => isMultiple(own, step))),
};

const UNIQUE_ITEMS: Limit = {
  implies: (narrow, wide) => isUnique(narrow) || !isUnique(wide),
  allows: (shape) => (isUnique(shape) ? undefined : true),
  describe: (old) => (isUnique(old) ? 'may now repeat an item' : 'must now have unique items'),
};

const LIMITS: Readonly<Record<JsonType, readonly Limit[]>> = {
  null: [],
  boolean: [],
  number: [WHOLE_NUMBER, ...bounds('minimum', 'maximum', Number), MULTIPLE_OF, FORMAT],
  string: [
    ...bounds('minLength', 'maxLength', (text) => Array.from(String(text)).length),
    eachOf('pattern', Object.is, (pattern, text) => matches(String(pattern), String(text))),
    FORMAT,
    eachOf('contentEncoding', Object.is, () => undefined),
    eachOf('contentMediaType', Object.is, () => undefined),
  ],
  array: [...bounds('minItems', 'maxItems', (list) => (list as unknown[]).length), UNIQUE_ITEMS],
  object: bounds('minProperties', 'maxProperties', (each) => Object.keys(each as object).length),
};

/** How the bounds, patterns and formats of two shapes of one type differ. */
export function compareLimits(question: Question<Shape>): Note[] {
  const { sent, accepted } = question;
  return LIMITS[sent.type].flatMap(({ implies, describe }) => {
    const isBreaking = !implies(sent, accepted);
    if (!isBreaking && implies(accepted, sent)) return [];
    return { isBreaking, text: describe(...oldAndNew(question), isBreaking) };
  });
}

/** For each limit, whether the value keeps to it. */
export function keepsLimits(shape: Shape, value: unknown): (boolean | undefined)[] {
  return LIMITS[shape.type].map(({ allows }) => allows(shape, value));
}

/** The least and the greatest value of a number, or length of a text or a list. */
export function rangeOf(shape: Shape): [least: number, greatest: number] {
  const measure = { string: 'Length', array: 'Items' }[shape.type as string] ?? 'imum';
  return [boundOf(shape, `min${measure}`).value, -boundOf(shape, `max${measure}`).value];
}

function bounds(lower: string, upper: string, measure: (value: unknown) => number): Limit[] {
  return [lower, upper].map((keyword) => {
    const sign = keyword === lower ? 1 : -1;
    const show = (shape: Shape): string => {
      const { value, isExclusive } = boundOf(shape, keyword);
      if (value === -Infinity) return 'none';
      return `${String(sign * value)}${isExclusive ? ' (exclusive)' : ''}`;
    };
    return {
      implies: (narrow, wide) => isWithin(boundOf(narrow, keyword), boundOf(wide, keyword)),
      allows: (shape, value) =>
        isWithin({ value: sign * measure(value), isExclusive: false }, boundOf(shape, keyword)),
      describe: (old, current) => `has ${keyword} ${show(current)}, was ${show(old)}`,
    };
  });
}

function isWithin(inner: Bound, outer: Bound): boolean {
  if (inner.value !== outer.value) return inner.value > outer.value;
  return inner.isExclusive || !outer.isExclusive;
}

function boundOf(shape: Shape, keyword: string): Bound {
  const sign = keyword.startsWith('min') ? 1 : -1;
  const exclusive = { minimum: 'exclusiveMinimum', maximum: 'exclusiveMaximum' }[keyword];
  const written = shape.parts.flatMap(({ schema }) => [
    // OpenAPI 3.0 has `exclusiveMinimum: true` beside `minimum`.
    { value: schema[keyword], isExclusive: exclusive !== undefined && schema[exclusive] === true },
    { value: exclusive && schema[exclusive], isExclusive: true },
  ]);
  if (keyword === 'maxItems' && allowsNothing(shape.item(shape.tupleLength)))
    written.push({ value: shape.tupleLength, isExclusive: false });

  return written.reduce<Bound>((tightest, { value, isExclusive }) => {
    if (typeof value !== 'number') return tightest;
    // These exclude nothing: a length of at least 0, and the safe range that Zod adds to integers.
    if (sign * value === -Number.MAX_SAFE_INTEGER || (!exclusive && sign === 1 && value === 0))
      return tightest;
    const bound = { value: sign * value, isExclusive };
    const effective = shape.isInteger ? forIntegers(bound) : bound;
    return isWithin(effective, tightest) ? effective : tightest;
  }, NO_BOUND);
}

/** For an integer, "above 0" is "at least 1". */
function forIntegers({ value, isExclusive }: Bound): Bound {
  return { value: isExclusive ? Math.floor(value) + 1 : Math.ceil(value), isExclusive: false };
}

/** A keyword of which each part may have its own, all of which hold. */
function eachOf(
  keyword: string,
  isNarrower: (narrow: unknown, wide: unknown) => boolean,
  isKept: (limit: unknown, value: unknown) => boolean | undefined,
): Limit {
  const show = (shape: Shape): string =>
    unique(shape.all(keyword).map((each) => JSON.stringify(each))).join(' and ') || 'none';
  return {
    implies: (narrow, wide) =>
      wide.all(keyword).every((each) => narrow.all(keyword).some((own) => isNarrower(own, each))),
    allows: (shape, value) => allTrue(shape.all(keyword).map((each) => isKept(each, value))),
    describe(old, current, isBreaking) {
      const text = `has ${keyword} ${show(current)}, was ${show(old)}`;
      const isReplaced = [old, current].every((shape) => shape.all('pattern').length > 0);
      return keyword === 'pattern' && isBreaking && isReplaced ? `${text}: ${UNDECIDED}` : text;
    },
  };
}

/** False if one is false, or else undefined if one is unknown. */
export function allTrue(verdicts: readonly (boolean | undefined)[]): boolean | undefined {
  if (verdicts.includes(false)) return false;
  return verdicts.includes(undefined) ? undefined : true;
}

function stepsOf(shape: Shape): unknown[] {
  return [...shape.all('multipleOf'), ...(shape.isInteger ? [1] : [])];
}

/** As decimals: in binary, 0.3 / 0.1 is not quite 3. */
function isMultiple(value: unknown, step: unknown): boolean {
  return Number.isInteger(Number((Number(value) / Number(step)).toPrecision(15)));
}

function isUnique(shape: Shape): boolean {
  return shape.all('uniqueItems').includes(true);
}
