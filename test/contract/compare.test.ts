import { expect } from 'chai';
import { compare } from './support';

const [text, int, num] = [{ type: 'string' }, { type: 'integer' }, { type: 'number' }];
const object = (properties, required = [], more = {}) => ({
  type: 'object',
  properties,
  required,
  ...more,
});
const closed = (properties, required) =>
  object(properties, required, { additionalProperties: false });
const mapOf = (additionalProperties, properties = {}) =>
  object(properties, [], { additionalProperties });
const member = (kind, fields = {}) => object({ kind: { const: kind }, ...fields }, ['kind']);
const [card, bank, cash] = ['card', 'bank', 'cash'].map((kind) => member(kind, { [kind]: text }));
const via = (keyword, values) => ({
  [keyword]: { $ref: '#/$defs/A' },
  $defs: { A: { enum: values } },
});
const onlyIf = (then) => object({ a: text }, [], { if: { required: ['a'] }, then });

// Each narrow schema allows less than its wide one. A request may only widen, a reply only narrow.
const NARROW_AND_WIDE = {
  'a type': [int, num],
  'a list of types': [text, { type: ['string', 'null'] }],
  nullable: [text, { ...text, nullable: true }],
  'an enum': [{ enum: ['a'] }, { enum: ['a', 'b'] }],
  'an enum within bounds': [{ enum: ['en', 'de'] }, { ...text, maxLength: 2, pattern: '^[a-z]+$' }],
  'an enum with a format': [
    { ...text, format: 'date', enum: ['2026-01-01'] },
    { ...text, format: 'date' },
  ],
  'a short range within an enum': [{ ...int, minimum: 1, maximum: 2 }, { enum: [1, 2, 3] }],
  'an exclusive bound': [
    { ...num, exclusiveMinimum: 0 },
    { ...num, minimum: 0 },
  ],
  "OpenAPI 3.0's exclusive bound": [
    { ...num, maximum: 1, exclusiveMaximum: true },
    { ...num, maximum: 1 },
  ],
  'a decimal step': [
    { ...num, multipleOf: 0.3 },
    { ...num, multipleOf: 0.1 },
  ],
  'a wider format': [
    { ...int, format: 'int32' },
    { ...int, format: 'int64' },
  ],
  'a keyword without a type': [{ maxLength: 1 }, { maxLength: 2 }],
  'required without a type': [
    { required: ['a'], properties: { a: {} } },
    { properties: { a: {} } },
  ],
  allOf: [{ allOf: [num, int] }, { allOf: [num] }],
  'items under allOf': [
    { allOf: [{ type: 'array', items: text }, { items: { maxLength: 1 } }] },
    { allOf: [{ type: 'array', items: text }, { items: { maxLength: 2 } }] },
  ],
  'a keyword beside $ref': [
    { $ref: '#/$defs/A', enum: [1, 2], $defs: { A: { enum: [1, 3] } } },
    { $ref: '#/$defs/A', enum: [1, 2], $defs: { A: { enum: [1, 2, 3] } } },
  ],
  not: [
    { ...text, ...via('not', ['a', 'b']) },
    { ...text, ...via('not', ['a']) },
  ],
  "a map's keys": [via('propertyNames', ['a']), via('propertyNames', ['a', 'b'])],
  "a map's values": [mapOf(int), mapOf(num)],
  patternProperties: [{ patternProperties: { '^a': int } }, { patternProperties: { '^a': num } }],
  'a tagged union': [{ oneOf: [card, bank] }, { oneOf: [cash, bank, card] }],
  'oneOf and anyOf': [
    { oneOf: [{ required: ['a'] }, { required: ['b'] }] },
    { anyOf: [{ required: ['a'] }, { required: ['b'] }] },
  ],
  'a union of texts': [
    { ...text, maxLength: 1 },
    {
      anyOf: [
        { ...text, pattern: 'a' },
        { ...text, maxLength: 2 },
      ],
    },
  ],
  'if and then': [onlyIf({ maxProperties: 1 }), onlyIf({ maxProperties: 2 })],
  dependentRequired: [{ dependentRequired: { a: ['b'] } }, { dependentRequired: { a: [] } }],
  contains: [{ contains: int }, { contains: num }],
  uniqueItems: [{ type: 'array', uniqueItems: true }, { type: 'array' }],
  'an unknown keyword': [{ ...text, formatMinimum: '2026' }, text],
};

const BREAKS = {
  request: [
    ['it: field b is gone', object({ a: text, b: text }), object({ a: text })],
    ['it: field a is gone', object({ a: text }), object({ a: { ...text, readOnly: true } })],
    ['it: field a is now integer, was string', mapOf(text), mapOf(text, { a: int })],
    [
      'it: field a has default 2, was 1',
      object({ a: { default: 1 } }),
      object({ a: { default: 2 } }),
    ],
    [
      'it now refuses unknown fields',
      { allOf: [object({})] },
      { allOf: [object({})], unevaluatedProperties: false },
    ],
    [
      'it can no longer be an object whose kind is "bank"',
      { oneOf: [card, bank] },
      { oneOf: [card] },
    ],
    ['it is now object, was anything', { type: 'Object' }, { type: 'object' }],
    [
      'it can no longer be an object with b',
      { anyOf: [object({ a: text }), object({}, ['b'])] },
      object({ a: text }),
    ],
    ['it is now limited to "a"', text, { enum: ['a'] }],
  ],
  response: [
    [
      'it: field a is now integer, was string',
      { allOf: [closed({ a: text }), closed({ b: text })] },
      { allOf: [closed({ a: int }), closed({ b: text })] },
    ],
    ['it can now be "PAID"', { enum: ['paid'] }, { enum: ['PAID'] }],
    [
      'it can now be an object whose kind is "cash"',
      { oneOf: [card, bank] },
      { oneOf: [card, bank, cash] },
    ],
    [
      'it can now be an object with b',
      object({ a: text }, ['a']),
      { anyOf: [object({ a: text }, ['a']), object({ b: text })] },
    ],
    ['it: field a is gone', object({ a: text }), object({ a: { ...text, writeOnly: true } })],
    ['it: field a is now string, was integer', mapOf(int), mapOf(int, { a: text })],
    [
      'it: field b is now integer, was string',
      { anyOf: [closed({ a: text }), closed({ a: text, b: text })] },
      { anyOf: [closed({ a: text }), closed({ a: text, b: int })] },
    ],
    [
      'it can now be an object whose kind is "y"',
      { anyOf: [closed({ a: text }), member('x', { a: text })] },
      { anyOf: [closed({ a: text }), member('y', { a: text })] },
    ],
    [
      'it has pattern "b", was "a": the check cannot decide whether that is safe',
      { ...text, pattern: 'a' },
      { ...text, pattern: 'b' },
    ],
  ],
};

const untagged = (fields) => ({
  oneOf: [object({ a: text, ...fields }, ['a']), object({ b: text }, ['b'])],
});

const PASSES = {
  request: {
    'a new optional field': [object({ a: text }), object({ a: text, b: int })],
    'a new required field that is readOnly': [
      object({}),
      object({ id: { ...text, readOnly: true } }, ['id']),
    ],
    'a new field in an untagged oneOf': [untagged(), untagged({ c: int })],
    'a new field beside a condition': [
      onlyIf({ maxProperties: 2 }),
      { ...onlyIf({ maxProperties: 2 }), properties: { a: text, b: text } },
    ],
    'a tag that has become a union': [
      object({ kind: { enum: ['a', 'b'] } }, ['kind']),
      { oneOf: [member('a'), member('b')] },
    ],
    'anything in place of an object': [object({ a: text }), {}],
  },
  response: {
    'a new field in a closed object': [closed({ a: text }), closed({ a: text, b: int }, ['b'])],
    'a new field that another member has': [
      { oneOf: [card, bank] },
      { oneOf: [member('card', { card: text, bank: text }), bank] },
    ],
    'a new optional field in an untagged oneOf': [untagged(), untagged({ c: int })],
    'a lost field that was writeOnly': [object({ a: { writeOnly: true } }, ['a']), object({})],
    'another default': [object({ a: { default: 1 } }), object({ a: { default: 2 } })],
  },
};

describe('the comparison of two schemas', () => {
  for (const [name, [narrow, wide]] of Object.entries(NARROW_AND_WIDE)) {
    it(`tells narrow from wide by ${name}`, () => {
      const verdictOf = ({ breaks, others }) =>
        breaks.length > 0 ? 'fails' : others.length > 0 ? 'is listed' : 'is unseen';
      expect([
        verdictOf(compare('request', narrow, wide)),
        verdictOf(compare('request', wide, narrow)),
        verdictOf(compare('response', narrow, wide)),
        verdictOf(compare('response', wide, narrow)),
      ]).to.eql(['is listed', 'fails', 'fails', 'is listed']);
    });
  }

  for (const side of ['request', 'response']) {
    for (const [message, before, after] of BREAKS[side]) {
      it(`fails a ${side} with just "${message}"`, () =>
        expect(compare(side, before, after).breaks).to.eql([message]));
    }
    for (const [name, [before, after]] of Object.entries(PASSES[side])) {
      it(`passes a ${side} with ${name}`, () =>
        expect(compare(side, before, after).breaks).to.eql([]));
    }
  }

  describe('where the combinations explode', () => {
    const choices = (maxLength) => ({
      allOf: Array.from({ length: 40 }, (_, at) => ({
        anyOf: [object({ [`a${at}`]: { maxLength } }), object({ [`b${at}`]: text })],
      })),
    });

    it('is undecided about a change', () => {
      const { breaks } = compare('request', choices(1), choices(2));
      expect(breaks).to.have.length(1);
      expect(breaks[0]).to.include('cannot decide');
    });

    const untaggedOf = (count, fieldsOf) => ({
      oneOf: Array.from({ length: count }, (_, at) =>
        object({ [at]: text, ...fieldsOf(at) }, [String(at)]),
      ),
    });

    it('is undecided where a hundred members of an untagged oneOf change', () => {
      const [before, after] = [untaggedOf(100, () => ({})), untaggedOf(100, () => ({ b: text }))];
      expect(compare('response', before, after).breaks.join()).to.include('cannot decide');
    });

    it('decides where only one of them does', () => {
      const after = untaggedOf(100, (at) => at === 50 && { b: text });
      expect(
        compare(
          'response',
          untaggedOf(100, () => ({})),
          after,
        ),
      ).to.eql({
        breaks: [],
        others: ['it: field b is new'],
      });
    });

    it('passes what has not changed', () => {
      const holding = (fields) => object({ choices: choices(1), ...fields });
      expect(compare('request', holding(), holding({ b: text }))).to.eql({
        breaks: [],
        others: ['it: field b is new'],
      });
    });

    it('is undecided where intersections multiply through recursion', () => {
      // The states of this automaton are the 2^24 sets of its schemas.
      const automaton = (last) => {
        const to = (at) => ({ $ref: `#/$defs/S${at}` });
        const states = Array.from({ length: 24 }, (_, at) => [
          `S${at + 1}`,
          object({ a: to(at + 2), b: to(at + 2) }),
        ]);
        const S0 = object({ a: { allOf: [to(0), to(1)] }, b: to(0) });
        return { ...to(0), $defs: { S0, ...Object.fromEntries(states), S25: last } };
      };
      const { breaks } = compare(
        'request',
        automaton({ maxProperties: 5 }),
        automaton({ maxProperties: 6 }),
      );
      expect(breaks.join()).to.include('cannot decide');
    });
  });

  it('follows a chain that is longer than the stack is deep', () => {
    const chain = (last) => {
      const links = Array.from({ length: 20_000 }, (_, at) => [
        at,
        object({ next: { $ref: `#/$defs/${at + 1}` } }),
      ]);
      return { $ref: '#/$defs/0', $defs: { ...Object.fromEntries(links), 20_000: last } };
    };
    const { breaks } = compare('response', chain(int), chain(num));
    expect(breaks).to.have.length(1);
    expect(breaks[0]).to.match(/next is now number, was integer$/);
  });
});
