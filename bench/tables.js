// What the parts write their Markdown with.

const figure = (value) =>
  value >= 100 ? value.toFixed(0) : value >= 10 ? value.toFixed(1) : value.toFixed(2);
const spread = ({ median, low, high }) => `${figure(median)} (${figure(low)}–${figure(high)})`;
const sizeLabel = ([routes, versions]) => `${routes.toLocaleString('en')} × ${versions}`;

function markdownTable(heading, rows) {
  return [heading, heading.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

module.exports = { figure, markdownTable, sizeLabel, spread };
