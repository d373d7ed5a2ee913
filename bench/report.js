// Turns the results into Markdown tables.

const LABELS = {
  lapiv: '**express-lapiv**',
  'router-per-version': 'An Express router per version',
  'express-routes-versioning': '`express-routes-versioning`',
  'express-version-route': '`express-version-route`',
  nestjs: 'NestJS',
  'lapiv-header': 'express-lapiv, `header` driver',
  'lapiv-tenants': 'express-lapiv, all under `/tenants/:tenant`',
  'lapiv-not-ours': 'A plain route behind the versioned ones',
};

const figure = (value) =>
  value >= 100 ? value.toFixed(0) : value >= 10 ? value.toFixed(1) : value.toFixed(2);
const spread = ({ median, low, high }) => `${figure(median)} (${figure(low)}–${figure(high)})`;
const sizeLabel = ([routes, versions]) => `${routes.toLocaleString('en')} × ${versions}`;

function table(heading, rows) {
  return [heading, heading.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

const TABLES = {
  dispatch: (bySize) =>
    table(
      ['Routes × versions', ...bySize.map(({ size }) => sizeLabel(size))],
      [
        ...Object.entries(LABELS).map(([name, label]) => [
          label,
          ...bySize.map(({ ratios }) => spread(ratios[name])),
        ]),
        ['The one-route app, in µs', ...bySize.map(({ microseconds }) => spread(microseconds))],
      ],
    ),
  features: (features) =>
    table(
      ['This', 'Against', 'Ratio'],
      features.map(({ label, against, ratio }) => [label, against, spread(ratio)]),
    ),
  startup: (runs) =>
    table(
      ['Routes × versions', 'Start-up, ms', 'Heap, MB'],
      runs.map(({ routes, versions, milliseconds, megabytes }) => [
        sizeLabel([routes, versions]),
        spread(milliseconds),
        figure(megabytes.median),
      ]),
    ),
  check: ({ seconds, megabytes, lockMegabytes }) =>
    table(
      ['`lapiv check`, s', 'Peak memory, MB', 'Lock file, MB'],
      [[spread(seconds), spread(megabytes), figure(lockMegabytes)]],
    ),
  parsing: ({ lengths, parsers }) =>
    table(
      ['Parser', ...lengths.map((length) => `${length.toLocaleString('en')} characters, ms`)],
      Object.entries(parsers).map(([name, times]) => [
        name,
        ...times.map((time) => time.toFixed(3)),
      ]),
    ),
  machine: (machine) => machine,
};

module.exports = { LABELS, TABLES, figure, sizeLabel };
