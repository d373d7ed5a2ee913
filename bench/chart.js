// Draws the dispatch results as an SVG bar chart.

const { figure, sizeLabel } = require('./tables');

const LEFT = 290;
const UNIT = 150;
const LONGEST = 3;
const ROW = 22;

function bar(label, ratio, y) {
  const width = Math.min(ratio, LONGEST) * UNIT;
  return `<text x="${LEFT - 8}" y="${y + 13}" text-anchor="end">${label.replace(/[*`]/g, '')}</text>
<rect x="${LEFT}" y="${y}" width="${width.toFixed(1)}" height="17" fill="${label.startsWith('**') ? '#15803d' : '#9ca3af'}"/>
<text x="${(LEFT + Math.max(width, UNIT) + 6).toFixed(1)}" y="${y + 13}">${figure(ratio)}${ratio > LONGEST ? ' (cut off)' : ''}</text>`;
}

function drawChart(bySize) {
  const groupHeight = ROW * (bySize[0].ratios.length + 1.6);
  const height = 40 + groupHeight * bySize.length;
  const groups = bySize.flatMap(({ size, ratios }, group) => {
    const top = 40 + group * groupHeight;
    return [
      `<text x="10" y="${top + 13}" font-weight="bold">${sizeLabel(size)} (routes × versions)</text>`,
      ...ratios.map(({ label, ratio }, row) => bar(label, ratio.median, top + (row + 1) * ROW)),
    ];
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="840" height="${height}" font-family="sans-serif" font-size="13" fill="#111827">
<rect width="100%" height="100%" fill="#fff"/>
<text x="10" y="22" font-size="15">CPU time per request. Shorter is better; the dashed line is a one-route Express app.</text>
${groups.join('\n')}
<line x1="${LEFT + UNIT}" x2="${LEFT + UNIT}" y1="40" y2="${height - 8}" stroke="#111827" stroke-dasharray="4 3"/>
</svg>
`;
}

module.exports = { drawChart };
