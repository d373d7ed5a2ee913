import { formatDay } from '../../lifecycle/instant';
import type { Policy } from '../../lifecycle/policy';
import { versionOf } from '../../routes/declaration';
import type { RouteTable } from '../../table/route-table';
import { type Endpoint, endpointsOf, rowsOf } from '../../table/rows';
import { type KnownVersion, textsOf } from '../../version/known-versions';
import type { Command } from '../command';
import { oneLine, section, toJson, toLines } from '../text';

const PIPED_WIDTH = 120;
const LEGEND = '● own   ○ inherited   - absent   + with changes';
const COLOURS: Readonly<Record<string, number>> = { '●': 32, '○': 36, '-': 2, '+': 33 };

export const routes: Command = {
  summary: 'Print what serves each route in each version.',
  arguments: [],
  flags: { json: '[--json]' },
  run({ table }, _args, flags) {
    if (flags.json) return { output: toJson(rowsOf(table)) };
    const { isTTY, columns } = process.stdout;
    const hasColour = isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
    return { output: toLines(render(table, isTTY && columns ? columns : PIPED_WIDTH, hasColour)) };
  },
};

function render(table: RouteTable, width: number, hasColour: boolean): string[] {
  const versions = table.versions.all;
  const endpoints = endpointsOf(table);
  const paint = (mark: string): string =>
    hasColour
      ? mark.replace(/\S/g, (sign) => `\x1b[${String(COLOURS[sign])}m${sign}\x1b[0m`)
      : mark;

  const methods = padded(['', ...endpoints.map(({ first }) => first.path.method)]);
  const paths = padded(['', ...endpoints.map(({ first }) => oneLine(first.path.text))]);
  const names = ['', ...endpoints.map(({ name = '' }) => oneLine(name))];
  const columnsUnder = (heading: (version: KnownVersion) => string): string[][] =>
    versions.map((version) =>
      padded([heading(version), ...endpoints.map((endpoint) => markOf(endpoint, version))]),
    );
  const widthOf = (columns: readonly string[][]): number =>
    columns.reduce((sum, [top = '']) => sum + top.length + 1, 0);
  const room = width - widthOf([methods, paths]) - 1;

  // Long headings, such as dates, give way to numbers that the list below explains.
  const numberOf = ({ index }: KnownVersion): string => String(index + 1);
  const [named, numbered] = [columnsUnder(({ text }) => text), columnsUnder(numberOf)];
  const isNumbered = widthOf(named) > Math.max(room, widthOf(numbered));
  const columns = isNumbered ? numbered : named;
  const hasNames = widthOf([...columns, padded(names)]) < room;

  const rows = methods.map((method, row) => {
    const cells = columns.map((column) => (row === 0 ? column[0] : paint(column[row] ?? '')));
    return [method, paths[row], '', ...cells, '', hasNames ? names[row] : ''].join(' ').trimEnd();
  });
  const now = table.now();
  const lifecycle = versions.flatMap((version) => {
    const state = describePolicy(table.versions.policyOf(version), now);
    return isNumbered || state
      ? [`${isNumbered ? `${numberOf(version)} = ` : ''}${version.text}  ${state}`.trimEnd()]
      : [];
  });
  const retiring = table.routes.flatMap(({ path, declaration: { policy } }) =>
    policy ? [`${String(path)}  ${describePolicy(policy, now)}`] : [],
  );
  const webhooks = [...table.webhooks].map(([name, { changeSets }]) => {
    const changed = versions.filter(({ index }) => changeSets[index]?.changes.length);
    return changed.length > 0 ? `${name}  with changes in ${textsOf(changed).join(', ')}` : name;
  });
  return [
    ...rows,
    '',
    LEGEND,
    '',
    ...section('Webhooks', webhooks),
    ...section('Versions', lifecycle),
    ...section('Deprecated routes', retiring),
  ].slice(0, -1);
}

function markOf({ plans }: Endpoint, { index, version }: KnownVersion): string {
  const plan = plans[index];
  if (!plan) return '-';
  const from = versionOf(plan.action);
  const isOwn = from ? from.key === version.key : plans[index - 1]?.action !== plan.action;
  return (isOwn ? '●' : '○') + (plan.changeSet.changes.length > 0 ? '+' : '');
}

function padded(column: readonly string[]): string[] {
  const width = column.reduce((widest, text) => Math.max(widest, text.length), 2);
  return column.map((text) => text.padEnd(width));
}

function describePolicy(policy: Policy | undefined, now: number): string {
  if (!policy) return '';
  const { deprecatedAt, sunsetAt, brownouts } = policy;
  return [
    ...(deprecatedAt < Infinity ? [`deprecated ${formatDay(deprecatedAt)}`] : []),
    ...brownouts.filter(({ to }) => to > now).map(({ from }) => `brownout ${formatDay(from)}`),
    ...(sunsetAt < Infinity
      ? [`sunset ${formatDay(sunsetAt)}${sunsetAt <= now ? ' (no longer served)' : ''}`]
      : []),
  ].join(', ');
}
