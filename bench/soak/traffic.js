// Request number n, and what it must get. Version texts and paths never repeat.

const { replyOf } = require('../apps/shape');

const DRIVERS = [
  (version, path) => ({ path: `/api/v${version}${path}` }),
  (version, path) => ({ path: `/api${path}?v=${version}` }),
  (version, path) => ({ path: `/api${path}`, headers: { 'X-API-Version': version } }),
  (version, path) => ({
    path: `/api${path}`,
    headers: { Accept: `application/json; version=${version}` },
  }),
  (version, path) => ({ path: `/api${path}`, headers: { 'X-Account': version } }),
];

const WRAPPERS = ['', '', 'json', 'send', 'json once', 'send once', ''];

function post(request, body) {
  return {
    ...request,
    method: 'POST',
    headers: { ...request.headers, 'Content-Type': 'application/json' },
    body,
  };
}

function store({ n, version, ask }) {
  const name = { [version === 1 ? 'name' : 'fullName']: `name ${n}` };
  const reply = { ...name, lenient: version === 1 };
  const body = version <= 2 ? { data: reply } : reply;
  return [post(ask('/users'), JSON.stringify(name)), { status: 200, version, body }];
}

function signed({ n, version, ask }) {
  const body = { [version === 1 ? 'name' : 'fullName']: `name ${n}` };
  const text = JSON.stringify(version === 1 ? { ...body, role: 'admin' } : body);
  const isForged = n % 4 === 0;
  const request = post(ask('/signed'), text);
  request.headers['X-Signature'] = isForged ? 0 : text.length;
  return [request, isForged ? { status: 403, version } : { status: 200, version, body }];
}

function product({ n, version, ask }) {
  const { cents, ...rest } = replyOf(1, String(n));
  return [
    ask(`/products/${n}`),
    { status: 200, version, body: { ...rest, [version <= 2 ? 'price' : 'cents']: cents } },
  ];
}

const show = ({ n, version, ask }) => [
  ask(`/users/${n}`),
  { status: 200, version, body: { from: version < 3 ? 1 : 3, id: String(n) } },
];

// Thirteen kinds, so that each meets every driver, version and wrapper.
const KINDS = [
  show,
  show,
  store,
  store,
  signed,
  signed,
  product,
  product,
  ({ n, driver }) => [
    driver(`1junk${n}`, `/users/${n}`),
    { status: 400, code: 'version_malformed' },
  ],
  ({ n, ask }) => [ask(`/nothing/${n}`), { status: 404 }],
  ({ n, version, ask }) => [
    post(ask('/users'), `{"name":${n},`),
    { status: 400, version, code: 'body_invalid' },
  ],
  ({ n, version, ask }) => [
    post(ask('/users'), `{"other${n}":1}`),
    { status: 422, version, code: 'validation_failed' },
  ],
  // Hang-ups are rarer, since each uses up a local port for a while.
  (context) => {
    if (context.n % 14 === 0)
      return [{ ...post(context.ask('/users'), '{"name":"cut'), hangUp: 'body' }];
    return context.n % 14 === 1 ? [{ ...context.ask('/endless'), hangUp: 'reply' }] : show(context);
  },
];

function exchangeNumber(n) {
  const version = (n % 3) + 1;
  const driver = DRIVERS[n % DRIVERS.length];
  const wrapper = (turn) => WRAPPERS[Math.floor(turn) % WRAPPERS.length];
  const wrappers = { 'X-Wrap-Before': wrapper(n), 'X-Wrap-Inside': wrapper(n / WRAPPERS.length) };
  const [request, expected] = KINDS[n % KINDS.length]({
    n,
    version,
    driver,
    ask: (path) => driver(`${version}.${n}`, path),
  });
  return [{ ...request, headers: { ...request.headers, ...wrappers } }, expected];
}

module.exports = { exchangeNumber };
