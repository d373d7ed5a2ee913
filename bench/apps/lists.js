// A list of items, in the current version and through five field changes.

const { oneRequest, range, requireFromRoot } = require('./shape');

const lapiv = requireFromRoot('express-lapiv');

const item = (id) => ({
  id,
  title: `Item ${id}`,
  cents: 2400,
  stock: 12,
  colour: 'blue',
  giftWrap: false,
  tags: ['tea'],
});
const oldItem = ({ id, title, cents, stock, tags }) => ({
  id,
  tags,
  name: title,
  price: cents,
  available: stock > 0,
  stock,
});

function list(length, version) {
  const items = range(length).map(item);
  return {
    setUp(app) {
      const api = lapiv.createApiRouter({ versions: [1, 2] });
      api.lapiv((route) => route.get('/items', (_req, res) => res.json(items)));
      const changes = [
        lapiv.renameField('name', 'title'),
        lapiv.renameField('price', 'cents'),
        lapiv.addedField('giftWrap'),
        lapiv.addedField('colour'),
        lapiv.removedField('available', ({ stock }) => stock > 0),
      ];
      app.use('/api', api.releases({ all: { '<=1': changes } }));
    },
    request: oneRequest(`/api/v${version}/items`, version === 1 ? items.map(oldItem) : items),
  };
}

module.exports = { current100: list(100, 2), changed100: list(100, 1), changed1000: list(1000, 1) };
