import { expect } from 'chai';
import {
  addedValue,
  changedDefault,
  changedStatus,
  convertField,
  createApiRouter,
  moveField,
  renameField,
  renameHeader,
  renameValue,
  reshape,
  withoutField,
} from 'express-lapiv';
import { bodyOf, replyOf, validDocument } from '../support/openapi';

const text = { type: 'string' };
const number = { type: 'number' };
const object = (properties, required = []) => ({
  type: 'object',
  properties,
  ...(required.length > 0 && { required }),
});

async function oldOperation(change, description, method = 'post') {
  const api = createApiRouter({ versions: [1, 2] })
    .lapiv((route) => route[method]('/a', () => {}).describe(description))
    .releases({ all: { '<2': [change] } });
  const { paths } = await validDocument(api, '1');
  const withoutEmptyLists = (key, value) =>
    key === 'required' && value.length === 0 ? undefined : value;
  return JSON.parse(JSON.stringify(paths['/v1/a'][method], withoutEmptyLists));
}

const both = (schema) => ({
  returns: schema,
  requestBody: { content: { 'application/json': { schema } } },
});
const convert = (options) => convertField('a', { up: String, down: Number, ...options });

describe("ready-made changes in a route's OpenAPI", () => {
  // Each row: the change, the current schema, the old request's, and the old reply's if it differs.
  const SCHEMAS = {
    'move a field, and drop its parent': [
      moveField('a', 'p.b'),
      object({ p: object({ b: text }, ['b']) }, ['p']),
      object({ a: text }, ['a']),
    ],
    'move a field into a new parent': [
      moveField('p.a', 'b'),
      object({ b: text }, ['b']),
      object({ p: object({ a: text }, ['a']) }, ['p']),
    ],
    'make a field of an optional parent optional': [
      moveField('a', 'p.b'),
      object({ p: object({ b: text }, ['b']) }),
      object({ a: text }),
    ],
    'keep a parent with other fields': [
      moveField('a', 'p.b'),
      object({ p: object({ b: text, c: text }) }, ['p']),
      object({ p: object({ c: text }), a: text }),
    ],
    'keep null beside a converted type': [
      convert({ schema: number }),
      object({ a: { type: ['string', 'null'] } }),
      object({ a: { anyOf: [number, { type: 'null' }] } }),
    ],
    'leave null to a conversion that takes it': [
      convert({ schema: number, convertNull: true }),
      object({ a: { type: ['string', 'null'] } }),
      object({ a: number }),
    ],
    'rename a value in a list, and its default': [
      renameValue('a', 'x', 'y'),
      object({ a: { type: 'array', items: { enum: ['y', 'z'] }, default: ['y'] } }),
      object({ a: { type: 'array', items: { enum: ['x', 'z'] }, default: ['x'] } }),
    ],
    'rename a value to another type': [
      renameValue('a', 0, 'off'),
      object({ a: { type: 'string', const: 'off' } }),
      object({ a: { type: 'number', const: 0 } }),
    ],
    'show an added value in replies only': [
      addedValue('a', 'y', { shownAs: 'other' }),
      object({ a: { oneOf: [{ const: 'x' }, { const: 'y' }] } }),
      object({ a: { oneOf: [{ const: 'x' }] } }),
      object({ a: { oneOf: [{ const: 'x' }, { const: 'other' }] } }),
    ],
    'give a request its old default': [
      changedDefault('a', 'x'),
      object({ a: text }, ['a']),
      object({ a: { ...text, default: 'x' } }),
      object({ a: text }, ['a']),
    ],
    'reshape the side that has a function': [
      reshape({ down() {}, schema: object({ b: text }) }),
      object({ a: text }),
      object({ a: text }),
      object({ b: text }),
    ],
    'follow a list of paths, and a map': [
      renameField('a', 'b', { request: 'm.*', response: ['', 'm.*'] }),
      object({ b: text, m: { type: 'object', additionalProperties: object({ b: text }) } }),
      object({ b: text, m: { type: 'object', additionalProperties: object({ a: text }) } }),
      object({ a: text, m: { type: 'object', additionalProperties: object({ a: text }) } }),
    ],
  };
  for (const [title, [change, current, request, reply = request]] of Object.entries(SCHEMAS)) {
    it(title, async () => {
      const operation = await oldOperation(change, both(current));
      expect([bodyOf(operation), replyOf(operation)]).to.eql([request, reply]);
      expect(operation).not.to.have.property('x-undescribed');
    });
  }

  it('give a PATCH no old default', async () => {
    const current = object({ a: text }, ['a']);
    expect(bodyOf(await oldOperation(changedDefault('a', 'x'), both(current), 'patch'))).to.eql(
      current,
    );
  });

  it('say what cannot be described, or cannot work', async () => {
    const gapsOf = async (change) =>
      (await oldOperation(change, both(object({ a: text }, ['a']))))['x-undescribed'];
    expect(await gapsOf(convert({}))).to.eql(['convertField(a) has no schema.']);
    expect(await gapsOf(withoutField('a'))).to.eql([
      'withoutField(a) drops a field that the request requires.',
    ]);
  });

  it('rename a parameter in its own place, and keep what is said about it', async () => {
    const parameters = ['query', 'header'].map((place) => ({
      name: 'b',
      in: place,
      required: true,
      description: place,
      schema: text,
    }));
    const namesAfter = async (change) =>
      (await oldOperation(change, { parameters })).parameters.map(
        ({ name, description }) => `${description} ${name}`,
      );
    expect(await namesAfter(renameField('a', 'b', { in: 'query' }))).to.have.members([
      'query a',
      'header b',
    ]);
    expect(await namesAfter(renameHeader('A', 'B'))).to.have.members(['query b', 'header A']);
  });

  it('join two statuses that were one', async () => {
    const response = (schema) => ({
      description: 'Refused',
      content: { 'application/json': { schema } },
    });
    const { responses } = await oldOperation(changedStatus(400, 409), {
      responses: { 400: response(text), 409: response(number) },
    });
    expect(responses[400]).to.eql(response({ anyOf: [number, text] }));
    expect(responses).not.to.have.property('409');
  });
});
