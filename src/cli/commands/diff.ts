import { type Guide, type GuideEntry, guideOf } from '../../contract/guide/guide';
import { groupBy, unique } from '../../support/values';
import type { Command } from '../command';
import { markdownText, toJson, toLines } from '../text';

export const diff: Command = {
  summary: 'Print an upgrade guide in Markdown, breaking changes first.',
  arguments: ['<from>', '<to>'],
  flags: { json: '[--json]' },
  run(model, args, flags) {
    const from = model.table.versions.require(args[0], 'lapiv diff');
    const to = model.table.versions.require(args[1], 'lapiv diff');
    const guide = guideOf(model, from, to);
    const withImpact = (impact: GuideEntry['impact']): GuideEntry[] =>
      guide.entries.filter((entry) => entry.impact === impact);

    if (flags.json) {
      return {
        output: toJson({
          from: from.text,
          to: to.text,
          breaking: byRoute(withImpact('breaking')),
          review: byRoute(withImpact('internal')),
          compatible: byRoute(withImpact('compatible')),
        }),
      };
    }
    const forClients = (entry: GuideEntry): GuideEntry => ({
      ...entry,
      message: entry.forClients ?? entry.message,
    });
    const forOwners = guide.entries.filter((each) => each.impact === 'internal' || each.namesCode);
    return {
      output: toLines([
        `# Upgrading from version ${from.text} to ${to.text}`,
        ...(guide.entries.length === 0 ? ['', 'No route, schema or release entry differs.'] : []),
        ...table('Breaking changes', withImpact('breaking').map(forClients), guide),
        ...table('Compatible changes', withImpact('compatible').map(forClients), guide),
        ...table("For the API's owners", forOwners, guide),
      ]),
    };
  },
};

function byRoute(entries: readonly GuideEntry[]): { route: string; message: string }[] {
  return [...groupBy(entries, ({ route }) => route)].flatMap(([route, own]) =>
    unique(own.map(({ message }) => message)).map((message) => ({ route, message })),
  );
}

function table(heading: string, entries: readonly GuideEntry[], { sharedRoutes }: Guide): string[] {
  if (entries.length === 0) return [];
  const rows = [
    ...groupBy(entries, ({ schema, message }) => JSON.stringify([schema, message])).values(),
  ];
  const lines = rows.map((alike) => {
    const [{ schema, message }] = alike;
    const routes = new Set(alike.map(({ route }) => route));
    const isEverywhere =
      routes.size > 3 &&
      routes.size === sharedRoutes.length &&
      sharedRoutes.every((route) => routes.has(route));
    const where = schema ?? (isEverywhere ? 'Every route' : [...routes].join(', '));
    return `| ${markdownText(where)} | ${markdownText(message)} |`;
  });
  return ['', `## ${heading}`, '', '| Schema or route | Change |', '| --- | --- |', ...lines];
}
