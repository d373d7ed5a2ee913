// Draws the dispatch results as an SVG bar chart.

const { LABELS, figure, sizeLabel } = require('./report');

const NAMES = [
  'lapiv',
  'router-per-version',
  'express-routes-versioning',
  'express-version-route',
  'nestjs',
];
const LEFT = 210;
const UNIT = 150;
const LONGEST = 3;
const ROW = 22;
const GROUP = ROW * (NAMES.length + 1.6);

function bar(name, ratio, y) {
  const width = Math.min(ratio, LONGEST) * UNIT;
  return `<text x="${LEFT - 8}" y="${y + 13}" text-anchor="end">${LABELS[name].replace(/[*`]/g, '')}</text>
<rect x="${LEFT}" y="${y}" width="${width.toFixed(1)}" height="17" fill="${name === 'lapiv' ? '#15803d' : '#9ca3af'}"/>
<text x="${(LEFT + Math.max(width, UNIT) + 6).toFixed(1)}" y="${y + 13}">${figure(ratio)}${ratio > LONGEST ? ' (cut off)' : ''}</text>`;
}

function drawChart(bySize) {
  const height = 40 + GROUP * bySize.length;
  const groups = bySize.flatMap(({ size, ratios }, group) => {
    const top = 40 + group * GROUP;
    return [
      `<text x="10" y="${top + 13}" font-weight="bold">${sizeLabel(size)} (routes × versions)</text>`,
      ...NAMES.map((name, row) => bar(name, ratios[name].median, top + (row + 1) * ROW)),
    ];
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="760" height="${height}" font-family="sans-serif" font-size="13" fill="#111827">
<rect width="100%" height="100%" fill="#fff"/>
<text x="10" y="22" font-size="15">CPU time per request. Shorter is better; the dashed line is a one-route Express app.</text>
${groups.join('\n')}
<line x1="${LEFT + UNIT}" x2="${LEFT + UNIT}" y1="40" y2="${height - 8}" stroke="#111827" stroke-dasharray="4 3"/>
</svg>
`;
}

module.exports = { drawChart };
