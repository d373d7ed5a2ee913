import { expect } from 'chai';
import {
  addedField,
  Bind,
  createApiRouter,
  removedField,
  renameField,
  VersioningManager,
  VersionMiddleware,
} from 'express-lapiv';
import { controller, expectConfigError, gateway, gatewayOf, says } from '../support/http';

const handler = says(1);
const options = (given) => () => createApiRouter(given);
const routes =
  (declare, given = {}) =>
  () =>
    createApiRouter(given).lapiv(declare);
const target = (given) => routes((route) => route.get('/a', given));
const both = (first, second) => routes((route) => [first(route), second(route)]);
const policy = (given) => options({ versions: { 1: given } });
const withRoutes = () =>
  createApiRouter({ versions: [1, 2] }).lapiv((route) => route.get('/a', handler).name('a'));
const releases = (given) => () => withRoutes().releases(given);
const entry = (given) => releases({ a: { '1': [given] } });

function escaped(pick) {
  let kept;
  createApiRouter().lapiv((route) => void (kept = pick(route)));
  return kept;
}

VersioningManager.extend('broken', () => ({}));

// The code, a text that the message must have, and the mistake.
const MISTAKES = [
  ['option_unknown', 'defaultVerison', options({ defaultVerison: 1 })],
  ['option_unknown', 'prefx', options({ drivers: { uri: { prefx: 'v' } } })],
  ['option_unknown', 'nmae', options({ drivers: { header: { nmae: 'X' } } })],
  ['option_invalid', 'round', options({ unknownVersion: 'round' })],
  ['option_invalid', 'versions', options({ versions: [] })],
  ['option_invalid', 'a b', options({ driver: 'header', drivers: { header: { name: 'a b' } } })],
  [
    'option_invalid',
    'container.get',
    routes((route) => route.get('/a', gatewayOf(1)), { container: { get() {} } }),
  ],
  ['driver_unknown', 'heder', options({ driver: 'heder' })],
  ['driver_unknown', 'heder', options({ drivers: { heder: {} } })],
  ['driver_invalid', 'getVersion', options({ driver: 'broken' })],
  ['driver_invalid', 'extend', () => VersioningManager.extend('a', undefined)],
  ['prefix_invalid', "'v1'", options({ drivers: { uri: { prefix: 'v1' } } })],
  ['prefix_invalid', ':shop', options({ drivers: { uri: { prefix: ':shop/{version}' } } })],
  ['version_invalid', '1.5', options({ versions: [1.5] })],
  ['version_invalid', 'first', target(gatewayOf('first'))],
  ['version_duplicate', '1.0', options({ versions: ['1', '1.0'] })],
  ['version_duplicate', 'TestGateway', target(gatewayOf('1', 'v1'))],
  ['default_version_unknown', "'3'", options({ versions: [1, 2], defaultVersion: '3' })],
  ['gateway_empty', 'TestGateway', target(gateway([null]))],
  ['gateway_invalid', 'version 2', target(gateway([controller(1), undefined]))],
  ['gateway_invalid', 'Controller', target([controller(1), 'handle'])],
  ['action_unknown', 'one of: handle', target([gatewayOf(1), 'hadnle'])],
  ['action_unknown', 'toString', target([gatewayOf(1), 'toString'])],
  ['action_unknown', 'constructor', target([gatewayOf(1), 'constructor'])],
  ['action_unknown', '/a', routes((route) => route.resource('/a', gatewayOf(1)))],
  [
    'action_unknown',
    'show',
    routes((route) => route.resource('/a', gateway([controller(1, 'index')]), { only: ['show'] })),
  ],
  ['route_invalid', 'GET /a', target(undefined)],
  ['route_invalid', 'Controller', target(controller(1))],
  ['route_invalid', '/admin', routes((route) => route.use('/admin', handler))],
  ['route_invalid', 'a|b', routes((route) => route.get('/a', handler).name('a|b'))],
  ['path_invalid', '/a/', routes((route) => route.get(/a/, handler))],
  ['path_invalid', '/a[', routes((route) => route.get('/a[', handler))],
  [
    'parameter_duplicate',
    "'id'",
    routes((route) => route.group('/:id', (inner) => inner.get('/:id', handler))),
  ],
  [
    'name_duplicate',
    '/b',
    both(
      (route) => route.get('/a', handler).name('n'),
      (route) => route.get('/b', handler).name('n'),
    ),
  ],
  [
    'route_hidden',
    '/a/:key',
    both(
      (route) => route.get('/a/:id', gatewayOf(1)),
      (route) => route.get('/a/:key', handler).since(2),
    ),
  ],
  [
    'range_empty',
    "removedIn('2')",
    routes((route) => route.get('/a', handler).since(2).removedIn(2)),
  ],
  ['callback_async', 'async', routes(async (route) => route.get('/a', await handler))],
  ['callback_async', 'async', routes((route) => route.group('/a', async () => {}))],
  ['builder_closed', 'callback', () => escaped((route) => route).get('/a', handler)],
  ['builder_closed', 'callback', () => escaped((route) => route).use(handler)],
  ['builder_closed', 'callback', () => escaped((route) => route.get('/a', handler)).since(2)],
  [
    'schema_invalid',
    'body',
    routes((route) => route.get('/a', handler).validate({ body: undefined })),
  ],
  [
    'schema_invalid',
    'query',
    routes((route) => route.get('/a', handler).validate({ query: { type: 'object' } })),
  ],
  [
    'option_unknown',
    'retruns',
    routes((route) => route.get('/a', handler).describe({ retruns: {} })),
  ],

  ['versions_required', 'versions', () => createApiRouter().releases({})],
  ['releases_closed', 'twice', () => withRoutes().releases({}).releases({})],
  [
    'releases_closed',
    'lapiv()',
    () =>
      withRoutes()
        .releases({})
        .lapiv(() => {}),
  ],
  ['release_key_unused', "'b'", releases({ 'a|b': {} })],
  ['release_key_unused', 'POST/a', releases({ 'POST/a': {} })],
  ['release_key_unused', "earlier key 'GET/'", releases({ 'GET/': {}, a: {} })],
  ['release_key_invalid', '(/a', releases({ '(/a': {} })],
  ['release_key_invalid', "'a'", releases({ a: [handler] })],
  ['rule_invalid', '=<1', releases({ a: { '=<1': [] } })],
  ['release_entry_invalid', 'list', releases({ a: { '1': handler } })],
  ['release_entry_invalid', 'Idle', entry(class Idle extends VersionMiddleware {})],
  ['release_entry_invalid', 'Plain', entry(class Plain {})],
  ['release_entry_invalid', 'undefined', entry(undefined)],
  ['release_entry_invalid', 'Bind', () => new Bind(undefined, 1)],
  ['release_entry_invalid', 'twice', () => renameField('a', 'a')],
  ['release_entry_invalid', 'function', () => removedField('a', 1)],
  ['option_invalid', 'a..b', () => addedField('a', { request: 'a..b' })],

  ['date_invalid', '2026-02-30', policy({ sunset: '2026-02-30' })],
  ['date_invalid', '09:00', policy({ sunset: '2026-06-01T09:00' })],
  ['date_invalid', 'June', policy({ deprecated: 'June 1, 2026' })],
  ['date_invalid', 'Invalid Date', policy({ deprecated: new Date(NaN) })],
  ['policy_invalid', 'before', policy({ deprecated: '2027-01-01', sunset: '2026-01-01' })],
  ['policy_invalid', 'brownout', policy({ brownouts: [{ from: '2027-01-02', to: '2027-01-01' }] })],
  ['policy_invalid', 'header', policy({ link: 'https://example.com/\r\nX: y' })],
  ['policy_invalid', 'header', policy({ link: 'https://example.com/>; rel="next"' })],
  ['policy_invalid', 'GET /a', routes((route) => route.get('/a', handler).deprecated({}))],
  ['option_unknown', 'sunsets', policy({ sunsets: '2027-01-01' })],
];

describe('a mistake in set-up', () => {
  for (const [code, text, mistake] of MISTAKES) {
    it(`is ${code}, and the message has "${text}"`, () => expectConfigError(mistake, code, text));
  }

  it('is not seen in a route that can still run', () => {
    const second = (route) => route.get('/a', gatewayOf(1, 2));
    expect(both((route) => route.get('/a', gatewayOf(1)).removedIn(2), second)).not.to.throw();
    expect(both((route) => route.get('/a', gatewayOf(2)), second)).not.to.throw();
    expect(both((route) => route.get('/a', handler, gatewayOf(1)), second)).not.to.throw();
    expect(both((route) => route.get('/a', handler), second)).not.to.throw();
  });
});
