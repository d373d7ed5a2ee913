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

// Eleven kinds, so that each meets every driver and version.
const KINDS = [
  show,
  show,
  store,
  store,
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
  return KINDS[n % KINDS.length]({
    n,
    version,
    driver,
    ask: (path) => driver(`${version}.${n}`, path),
  });
}

module.exports = { exchangeNumber };
