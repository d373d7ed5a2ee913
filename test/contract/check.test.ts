import { expect } from 'chai';
import { IsString } from 'class-validator';
import {
  addedField,
  Bind,
  createApiRouter,
  renameField,
  VersionMiddleware,
  VersionStatement,
} from 'express-lapiv';
import { useGateways } from 'express-lapiv/routing-controllers';
import { Authorized, Get, HttpCode, JsonController, UseInterceptor } from 'routing-controllers';
import { z } from 'zod';
import { OPTIONS, usersGateway } from '../routing-controllers/support';
import { echo, gatewayOf } from '../support/http';
import { api, check } from './support';

const plain = (versions = [1], ...middleware) =>
  api((route) => route.get('/a', ...middleware, echo), versions);
const returning = (returns) => api((route) => route.get('/a', echo).describe({ returns }));
const taking = (schemas) => api((route) => route.post('/a', echo).validate(schemas));
const reply = (fields) => returning(z.array(z.object(fields)));
const body = (fields) => taking({ body: z.object(fields) });
const released = (releases) => plain().releases(releases);
const [text, int] = [z.string(), z.int()];

function auth() {}

function classWith(field, name = 'Input') {
  const type = { [name]: class {} }[name];
  IsString()(type.prototype, field);
  return type;
}

function decorated(...decorators) {
  @JsonController()
  class Users {
    @Get('/a') index() {}
  }
  for (const decorator of decorators) decorator(Users.prototype, 'index');
  return api((route) => useGateways(route, { ...OPTIONS, gateways: [usersGateway([Users])] }));
}

function tree(leaf) {
  const node = z.object({ leaf, children: z.lazy(() => z.array(node)) });
  return returning(z.object({ root: node }));
}

const pet = (lives) =>
  z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('dog') }),
    z.object({ kind: z.literal('cat'), lives }),
  ]);

const ordered = (...paths) => api((route) => paths.forEach((path) => route.get(path, echo)));
const driven = (options) => createApiRouter(options).lapiv((route) => route.get('/a', echo));
const until = (sunset) => api((route) => route.get('/a', echo).deprecated({ sunset }));
const withAdded = (options) =>
  body({ a: text }).releases({ all: { '1': [addedField('a', options)] } });

const described = (description) => api((route) => route.post('/a', echo).describe(description));
const secured = (...security) => described({ security });
const withParameter = (fields) =>
  described({ parameters: [{ name: 'p', in: 'query', schema: { type: 'array' }, ...fields }] });
const answering = (responses) => described({ responses });
const json = (type) => ({ content: { 'application/json': { schema: { type } } } });
const withHeader = (name, fields) => answering({ 200: { headers: name && { [name]: fields } } });
const query = (fields) => taking({ query: z.object(fields) });

/** A release entry of this class name, with a static `id` if one is given. */
function entry(Base, name, id) {
  const type = {
    [name]: class extends Base {
      response() {}
    },
  }[name];
  return released({ all: { '1': [Object.assign(type, id && { id })] } });
}

const BREAKS = [
  [
    'any other query parameter has maxLength 2',
    taking({ query: z.record(text, text) }),
    taking({ query: z.record(text, text.max(2)) }),
  ],
  ['security now asks for key, was nothing', secured(), secured({ key: [] })],
  ['asks for oauth, was key', secured({ key: [] }), secured({ oauth: [] })],
  [
    'asks for oauth (read, write)',
    secured({ oauth: ['read'] }),
    secured({ oauth: ['write', 'read'] }),
  ],
  ['asks for key, was key or nothing', secured({}, { key: [] }), secured({ key: [] })],
  ['the query parameter q is gone', query({ q: text.optional() }), query({})],
  ['q has default "b", was "a"', query({ q: text.default('a') }), query({ q: text.default('b') })],
  ['the query now refuses unknown keys', query({}), taking({ query: z.strictObject({}) })],
  [
    'p is now encoded as the default style with explode: false',
    withParameter({}),
    withParameter({ explode: false }),
  ],
  [
    'p is now encoded as pipeDelimited',
    withParameter({}),
    withParameter({ style: 'pipeDelimited' }),
  ],
  ['p no longer has allowReserved', withParameter({ allowReserved: true }), withParameter({})],
  ['p is now integer, was string', withParameter(json('string')), withParameter(json('integer'))],
  ['the request body is gone', body({ a: text }), taking({})],
  ['the header x-total of the response 200 is gone', withHeader('X-Total', {}), withHeader()],
  [
    'x-total of the response 200 is now optional',
    withHeader('X-Total', { required: true }),
    withHeader('X-Total', {}),
  ],
  [
    'x-total of the response 200 is now string',
    withHeader('X-Total', { schema: int }),
    withHeader('X-Total', { schema: text }),
  ],
  [
    'the response 404 is now string',
    answering({ '4XX': json('object') }),
    answering({ '4XX': json('object'), 404: json('string') }),
  ],
  [
    'the response 404 is now string',
    answering({ 404: json('object') }),
    answering({ default: json('string') }),
  ],
  [
    'the response 200 image/png is gone',
    answering({ 200: { content: { 'image/png': {} } } }),
    answering({ 200: { content: { 'image/*': {} } } }),
  ],
  [
    'the release entry Old is gone',
    entry(VersionMiddleware, 'Old'),
    entry(VersionMiddleware, 'New'),
  ],
  [
    'the release entry a is gone',
    entry(VersionStatement, 'Old', 'a'),
    entry(VersionStatement, 'Old', 'b'),
  ],
  ['its requests now go to GET /:id first', ordered('/me', '/:id'), ordered('/:id', '/me')],
  ['path /v1 is gone', driven({}), driven({ driver: 'header' })],
  ['by default is gone', driven({ defaultVersion: 1 }), driven({})],
  ['GET /a: the sunset is now 2020', plain(), until('2020-01-01')],
  [
    'the sunset is now 2030',
    plain({ 1: { sunset: '2031-01-01' } }),
    plain({ 1: { sunset: '2030-01-01' } }),
  ],
  ['field a is new and required', body({}), withAdded({})],
  ['addedField(a) { default } is gone', withAdded({ default: '' }), withAdded({})],
  ['now fills in "b", was "a"', withAdded({ default: 'a' }), withAdded({ default: 'b' })],
  [
    'now fills in a computed value, was "a"',
    withAdded({ default: 'a' }),
    withAdded({ default: String }),
  ],
  ['field a has pattern', body({ a: text.regex(/a/) }), body({ a: text.regex(/a/).regex(/b/) })],
  [
    'field a[] is now integer',
    body({ a: z.array(text).readonly() }),
    body({ a: z.array(int).readonly() }),
  ],
  ['field a is gone', body({ a: text }), body({ a: text.meta({ readOnly: true }).readonly() })],
  [
    'field a differs in the unknown keyword label: the check cannot decide',
    body({ a: text }),
    body({ a: text.meta({ label: 'A' }) }),
  ],
  ['has fewer items', returning(z.tuple([text, int])), returning(z.tuple([text]))],
  ['the response 201 is gone', decorated(HttpCode(201)), decorated(HttpCode(202))],
  ['the middleware auth is gone', decorated(UseInterceptor(auth)), decorated()],
  ['1 GET /a: the route is gone', plain(), api((route) => route.get('/b', echo))],
  ['the middleware auth is gone', plain([1], auth), plain()],
  [
    'the middleware auth is gone',
    createApiRouter()
      .use('/a', auth)
      .lapiv((route) => route.get('/a', echo)),
    plain().use(auth),
  ],
  [
    'the release entry renameField(a, b) is gone',
    released({ all: { '1': [renameField('a', 'b')] } }),
    plain(),
  ],
  ['@Authorized(admin) is gone', decorated(Authorized('admin')), decorated()],
  ['@Authorized() is new', decorated(), decorated(Authorized())],
  [
    '2 GET /a: is now served by the controller of version 2',
    api((route) => route.get('/a', gatewayOf(1)), [1, 2]),
    api((route) => route.get('/a', gatewayOf(1, 2)), [1, 2]),
  ],
  ['gone, and had no sunset', plain([1, 2]), plain([2])],
  ['gone before its sunset', plain({ 1: { sunset: '2027-01-02' }, 2: {} }), plain([2])],
  ['field [].a is gone', reply({ a: text }), reply({})],
  ['field [].a is now integer, was string', reply({ a: text }), reply({ a: int })],
  ['field [].a is now number, was integer', reply({ a: int }), reply({ a: z.number() })],
  ['field [].a is now optional', reply({ a: text }), reply({ a: text.optional() })],
  ['field [].a can now be null', reply({ a: text }), reply({ a: text.nullable() })],
  ['field [].a has format', reply({ a: z.iso.date() }), reply({ a: z.iso.datetime() })],
  [
    'field [].a.* is now string',
    reply({ a: z.record(text, int) }),
    reply({ a: z.record(text, text) }),
  ],
  ['field root.leaf is now integer', tree(text), tree(int)],
  ['field lives is now string', returning(pet(int)), returning(pet(text))],
  ['the response 200 is gone', returning(text), plain()],
  ['field b is new and required', body({ a: text }), body({ a: text, b: text })],
  ['field a is now required', body({ a: text.optional() }), body({ a: text })],
  ['field a has maxLength 5, was 9', body({ a: text.max(9) }), body({ a: text.max(5) })],
  ['field a has pattern', body({ a: text }), body({ a: text.regex(/a/) })],
  ['field a can no longer be "y"', body({ a: z.enum(['x', 'y']) }), body({ a: z.literal('x') })],
  ['field a is now string, was null or string', body({ a: text.nullable() }), body({ a: text })],
  ['now refuses unknown fields', body({}), taking({ body: z.strictObject({}) })],
  [
    'the query parameter q is new and required',
    taking({}),
    taking({ query: z.object({ q: text }) }),
  ],
  ['the request body is new and required', taking({}), body({ a: text })],
];

const ADDITIONS = [
  ['asks for key or oauth, was key', secured({ key: [] }), secured({ oauth: [] }, { key: [] })],
  ['asks for nothing, was key', secured({ key: [] }), secured()],
  ['q is now optional', query({ q: text }), query({ q: text.default('a') })],
  ['the header x-total of the response 200 is new', withHeader(), withHeader('X-Total', {})],
  ['the response 404 is no longer listed', answering({ 404: json('object') }), answering({})],
  [
    'Old now has the id old',
    entry(VersionMiddleware, 'Old'),
    entry(VersionMiddleware, 'Old', 'old'),
  ],
  ['the sunset is now 2030', plain(), plain({ 1: { sunset: '2030-01-01' } })],
  ['GET /me: the route is new', ordered('/:id'), ordered('/me', '/:id')],
  ['2 undefined: the version is new', plain(), plain([1, 2])],
  ['GET /b: the route is new', plain(), plain().lapiv((route) => route.get('/b', echo))],
  ['the middleware auth is new', plain(), plain([1], auth)],
  ['field [].b is new', reply({ a: text }), reply({ a: text, b: text })],
  ['field [].a is now required', reply({ a: text.optional() }), reply({ a: text })],
  ['field b is new', body({ a: text }), body({ a: text, b: text.optional() })],
  ['field a has minimum 0, was 1', body({ a: int.min(1) }), body({ a: int.min(0) })],
  [
    'field a can now be "y"',
    body({ a: z.literal('x') }),
    body({ a: z.union([z.literal('x'), z.literal('y')]) }),
  ],
];

const bound = (token, replacement) =>
  taking({ body: token }).releases({ all: { '1': [new Bind(token, replacement)] } });

const NO_CHANGES = {
  'a charset that is spelled out': [
    answering({ 200: { content: { 'text/csv': {} } } }),
    answering({ 200: { content: { 'text/csv; charset=UTF-8': {} } } }),
  ],
  'a schema that is only a reference to itself': [
    returning({ $ref: '#' }),
    returning({ $ref: '#' }),
  ],
  'a renamed middleware with an id': [
    entry(VersionMiddleware, 'Old', 'a'),
    entry(VersionMiddleware, 'New', 'a'),
  ],
  'a renamed statement that takes its old name as its id': [
    entry(VersionStatement, 'Old'),
    entry(VersionStatement, 'New', 'Old'),
  ],
  "a header's letter case": [
    withParameter({ in: 'header', name: 'X-A' }),
    withParameter({ in: 'header', name: 'x-a' }),
  ],
  'an encoding that is spelled out': [
    withParameter({}),
    withParameter({ style: 'form', explode: true }),
  ],
  'a default that is computed': [
    body({ a: text.default(() => crypto.randomUUID()) }),
    body({ a: text.default(() => crypto.randomUUID()) }),
  ],
  'a route that went after its sunset': [until('2026-01-01'), api(() => {})],
  'a bound written another way': [body({ a: int.positive() }), body({ a: int.min(1) })],
  'patterns in another order': [
    body({ a: text.regex(/a/).regex(/b/) }),
    body({ a: text.regex(/b/).regex(/a/) }),
  ],
  'a renamed schema class': [
    bound(classWith('a'), classWith('b', 'Old')),
    bound(classWith('a', 'Other'), classWith('b', 'Legacy')),
  ],
  'a class rewritten in Zod': [taking({ body: classWith('a') }), body({ a: text })],
  'a renamed path parameter': [
    api((route) => route.get('/:id', echo)),
    api((route) => route.get('/:key', echo)),
  ],
  'reworded and reordered fields': [
    reply({ a: text, description: int }),
    reply({ description: int, a: text.describe('new') }),
  ],
  'an entry moved to another key': [
    released({ all: { '1': [auth] } }),
    released({ default: { '1': [auth] } }),
  ],
  'a version that went after its sunset': [
    plain({ 1: { sunset: '2026-12-31' }, 2: {} }),
    plain([2]),
  ],
  'values that Zod freezes': [
    body({ a: z.array(text).optional(), b: z.object({}), c: text }),
    body({
      a: z.array(text).readonly().optional(),
      b: z.object({}).readonly(),
      c: text.readonly().transform(Number),
    }),
  ],
  'a reply that is put together from named parts': [
    returning(z.object({ a: text, b: text })),
    returning(
      z
        .object({ a: text })
        .meta({ id: 'A' })
        .and(z.object({ b: text }).meta({ id: 'B' })),
    ),
  ],
  'a recursive schema': [tree(text), tree(text)],
};

describe('the check', () => {
  for (const [message, before, after] of BREAKS) {
    it(`fails with "${message}"`, () => expect(check(before, after).failures).to.include(message));
  }

  for (const [message, before, after] of ADDITIONS) {
    it(`passes, and lists "${message}"`, () => {
      const { failures, unlocked } = check(before, after);
      expect(failures).to.equal('');
      expect(unlocked).to.include(message);
    });
  }

  for (const [name, [before, after]] of Object.entries(NO_CHANGES)) {
    it(`sees no change in ${name}`, () =>
      expect(check(before, after)).to.eql({ failures: '', unlocked: '' }));
  }
});
