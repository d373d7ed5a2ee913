import Ajv from 'ajv/dist/2020';
import { expect } from 'chai';
import fc from 'fast-check';
import { runs } from '../support/fuzz';
import { compare } from './support';

// Ajv is the oracle: if it shows a value that one schema lets through and the other refuses, the
// comparison must find a break. The alphabets are small, so that such values are easy to hit.

const FIELDS = ['a', 'b', 'ab'];
const SCALARS = [null, true, false, 0, 1, 2, 3, 1.5, -1, '', 'a', 'b', 'ab', 'abc'];
const TYPES = ['null', 'boolean', 'integer', 'number', 'string', 'array', 'object'];

const small = fc.integer({ min: 0, max: 3 });
const names = fc.subarray(FIELDS, { minLength: 1 });
const scalar = fc.constantFrom(...SCALARS);

const SIMPLE_KEYWORDS = {
  type: fc.oneof(fc.constantFrom(...TYPES), fc.subarray(TYPES, { minLength: 1, maxLength: 3 })),
  enum: fc.subarray([...SCALARS, [], { a: 1 }], { minLength: 1, maxLength: 4 }),
  const: scalar,
  minimum: small,
  maximum: small,
  exclusiveMinimum: small,
  exclusiveMaximum: small,
  multipleOf: fc.constantFrom(0.5, 1, 2, 3),
  minLength: small,
  maxLength: small,
  pattern: fc.constantFrom('^a', 'b$', '^.$'),
  minItems: small,
  maxItems: small,
  uniqueItems: fc.boolean(),
  minProperties: small,
  maxProperties: small,
  required: names,
  dependentRequired: names.map((list) => ({ a: list })),
  additionalProperties: fc.boolean(),
  unevaluatedProperties: fc.constant(false),
};

const oneKeyword = (keywords) =>
  fc.oneof(...Object.entries(keywords).map(([name, value]) => value.map((v) => ({ [name]: v }))));
const merged = (parts) => Object.assign({}, ...parts);

/** A reference stands only below a field or an item, so that no schema is a member of itself. */
function keywordsOf(depth) {
  if (depth === 0) return oneKeyword(SIMPLE_KEYWORDS);
  const same = schemaOf(depth - 1);
  const reference = fc.constantFrom('#/$defs/A', '#/$defs/B').map(($ref) => ({ $ref }));
  const inner = fc.oneof(
    { arbitrary: same, weight: 4 },
    reference,
    fc.tuple(reference, keywordsOf(0)).map(merged),
  );
  const list = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
  const properties = fc.dictionary(fc.constantFrom(...FIELDS), inner, { noNullPrototype: true });
  return fc.oneof(
    keywordsOf(0),
    fc.record({ type: fc.constant('object'), properties, required: fc.subarray(FIELDS) }),
    oneKeyword({ anyOf: list(same), oneOf: list(same), allOf: list(same), not: same }),
    oneKeyword({
      properties,
      additionalProperties: inner,
      patternProperties: fc.dictionary(fc.constantFrom('^a', 'b$'), inner),
      propertyNames: keywordsOf(0),
      dependentSchemas: fc.record({ a: same }),
      items: inner,
      prefixItems: list(inner),
      contains: inner,
    }),
    fc.record({ if: same, then: same, else: same }, { requiredKeys: ['if', 'then'] }),
  );
}

function schemaOf(depth) {
  return fc.array(keywordsOf(depth), { minLength: 1, maxLength: 2 }).map(merged);
}

const documents = fc
  .tuple(schemaOf(2), schemaOf(1), schemaOf(1))
  .map(([root, A, B]) => JSON.parse(JSON.stringify({ ...root, $defs: { A, B } })));

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom(...FIELDS, 'c'), tie('value'), { noNullPrototype: true }),
    fc.dictionary(fc.constantFrom(...FIELDS), scalar, { noNullPrototype: true }),
  ),
}));
const VALUES = [...SCALARS, ...fc.sample(value, { seed: 1, numRuns: 1500 })];

function subschemasOf(schema) {
  const { properties, patternProperties, dependentSchemas, $defs, ...rest } = schema;
  const single = ['not', 'items', 'contains', 'if', 'then', 'else', 'propertyNames'];
  const children = [
    ...[properties, patternProperties, dependentSchemas, $defs].flatMap((each) =>
      Object.values(each ?? {}),
    ),
    ...[...single, 'additionalProperties', 'anyOf', 'oneOf', 'allOf', 'prefixItems'].flatMap(
      (keyword) => rest[keyword] ?? [],
    ),
  ];
  return [schema, ...children.filter((each) => typeof each === 'object').flatMap(subschemasOf)];
}

const edits = fc.record({
  at: fc.nat(),
  which: fc.nat(),
  kind: fc.constantFrom('set', 'delete', 'member', 'swap'),
  keywords: fc.oneof(keywordsOf(0), oneKeyword({ not: schemaOf(0), items: schemaOf(0) })),
});

function edited(document, { at, which, kind, keywords }) {
  const copy = structuredClone(document);
  const all = subschemasOf(copy);
  const schema = all[at % all.length];
  const keys = Object.keys(schema).filter((key) => key !== '$defs');
  if (kind === 'delete') delete schema[keys[which % keys.length]];
  else if (kind === 'member' && (schema.anyOf ?? schema.oneOf))
    (schema.anyOf ?? schema.oneOf).push(keywords);
  else if (kind === 'swap' && schema.oneOf) {
    schema.anyOf = schema.oneOf;
    delete schema.oneOf;
  } else Object.assign(schema, keywords);
  return copy;
}

/** A new field is the one thing that may leave a locked schema. */
const isAboutNewFields = ({ others }) => others.some((text) => /is new$|may now have/.test(text));

/** Ajv 8.20 takes an empty list to contain an item where `prefixItems` stands beside `contains`. */
const misleadsAjv = (schemas) =>
  schemas.flatMap(subschemasOf).some((schema) => schema.contains && schema.prefixItems);

function proves(value, sent, accepted) {
  try {
    return sent(value) && !accepted(value);
  } catch {
    // Ajv 8.20 throws on some values where `patternProperties` stands beside `if`.
    return false;
  }
}

describe('the comparison of random schemas', () => {
  const ajv = new Ajv({ strict: false, validateSchema: false, code: { optimize: false } });

  for (const side of ['request', 'response']) {
    it(`finds a break in a ${side} wherever a value proves one`, () => {
      const tally = { proven: 0, passed: 0 };
      const property = fc.property(documents, edits, fc.boolean(), (first, edit, isReversed) => {
        const second = edited(first, edit);
        fc.pre(!misleadsAjv([first, second]));
        const [old, current] = isReversed ? [second, first] : [first, second];
        const [sent, accepted] = (side === 'request' ? [old, current] : [current, old]).map(
          (schema) => ajv.compile(schema),
        );
        const proof = VALUES.findIndex((each) => proves(each, sent, accepted));
        const result = compare(side, old, current);
        if (proof !== -1) tally.proven++;
        if (result.breaks.length > 0 || isAboutNewFields(result)) return;
        tally.passed++;
        expect(proof, JSON.stringify({ old, current, value: VALUES[proof] })).to.equal(-1);
      });
      const options = runs(400);
      fc.assert(property, options);
      // Neither side of the property is empty: some edits break, and the check lets others pass.
      expect(tally.proven).to.be.above(options.numRuns / 20);
      expect(tally.passed).to.be.above(options.numRuns / 2);
    });
  }

  it('finds no difference between a schema and itself under other names', () => {
    const property = fc.property(documents, (document) => {
      const renamed = JSON.parse(JSON.stringify(document).replace(/A"/g, 'C"'));
      expect(compare('request', document, renamed)).to.eql({ breaks: [], others: [] });
    });
    fc.assert(property, runs(100));
  });
});
