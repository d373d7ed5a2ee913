const { measureCheck } = require('../measure/check');
const { figure, markdownTable, spread } = require('../tables');

function table({ seconds, megabytes, lockMegabytes }) {
  return markdownTable(
    ['`lapiv check`, s', 'Peak memory, MB', 'Lock file, MB'],
    [[spread(seconds), spread(megabytes), figure(lockMegabytes)]],
  );
}

module.exports = { measure: measureCheck, table };
