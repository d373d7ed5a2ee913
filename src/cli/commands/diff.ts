import type { RouteDifference } from '../../contract/contract';
import { upgradeDifferences } from '../../contract/upgrade';
import { groupBy } from '../../support/values';
import type { Command } from '../command';
import { markdownText, toJson, toLines } from '../text';

export const diff: Command = {
  summary: 'Print an upgrade guide in Markdown, breaking changes first.',
  arguments: ['<from>', '<to>'],
  flags: { json: '[--json]' },
  run(model, args, flags) {
    const from = model.table.versions.require(args[0], 'lapiv diff');
    const to = model.table.versions.require(args[1], 'lapiv diff');
    const byRoute = groupBy(upgradeDifferences(model, from, to), ({ route }) => route);
    const all = [...byRoute.values()].flat();
    const withImpact = (
      ...impacts: RouteDifference['impact'][]
    ): { route: string; message: string }[] =>
      all
        .filter(({ impact }) => impacts.includes(impact))
        .map(({ route = '', message }) => ({ route, message }));

    const guide = {
      from: from.text,
      to: to.text,
      breaking: withImpact('breaking', 'dropped'),
      review: withImpact('internal'),
      compatible: withImpact('compatible'),
    };
    if (flags.json) return { output: toJson(guide) };
    return {
      output: toLines([
        `# Upgrading from version ${from.text} to ${to.text}`,
        ...(all.length === 0 ? ['', 'No route, schema or release entry differs.'] : []),
        ...table('Breaking changes', guide.breaking),
        ...table('Served by other code', guide.review),
        ...table('Compatible changes', guide.compatible),
      ]),
    };
  },
};

function table(heading: string, rows: readonly { route: string; message: string }[]): string[] {
  if (rows.length === 0) return [];
  const lines = [...groupBy(rows, ({ message }) => message)].map(([message, alike]) => {
    const routes = alike.map(({ route }) => route).join(', ');
    return `| ${markdownText(routes)} | ${markdownText(message)} |`;
  });
  return ['', `## ${heading}`, '', '| Route | Change |', '| --- | --- |', ...lines];
}
