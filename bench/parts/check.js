const { measureCommands } = require('../measure/check');
const { figure, markdownTable } = require('../tables');

const linked = (env) => ({ app: 'linked-api', env, versions: ['1', '3'] });

const APIS = {
  '500 linked schemas': linked({ SCHEMAS: '500' }),
  '… with an `openapi` hook': linked({ SCHEMAS: '500', HOOK: '1' }),
  '… with a lost field': linked({ SCHEMAS: '500', EDIT: '1' }),
  '5,000 linked schemas': linked({ SCHEMAS: '5000' }),
  '… and a lost field': linked({ SCHEMAS: '5000', EDIT: '1' }),
  '2,000 routes × 25 versions': { app: 'large-api', versions: ['1', '25'] },
};

function measure() {
  return Object.entries(APIS).map(([name, api]) => ({ name, ...measureCommands(api) }));
}

function table(rows) {
  return markdownTable(
    [
      'API',
      '`check`, s',
      '`--update`, s',
      '`diff`, s',
      '`openapi`, s',
      'Peak, MB',
      'Lock, MB',
      'Document, MB',
    ],
    rows.map(({ name, seconds: { check, update, diff, openapi }, ...sizes }) => [
      name,
      ...[check, update, diff, openapi].map(figure),
      ...[sizes.megabytes, sizes.lockMegabytes, sizes.documentMegabytes].map(figure),
    ]),
  );
}

module.exports = { measure, table };
