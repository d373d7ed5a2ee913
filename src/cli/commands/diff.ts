import type { GuideEntry } from '../../contract/guide/entry';
import { type Guide, guideOf } from '../../contract/guide/guide';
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
    const breaking = withImpact('breaking').map(forClients);
    const compatible = withImpact('compatible').map(forClients);
    // A schema's new field may be required in requests, and merely new in replies.
    const breaks = new Set(breaking.filter(({ schema }) => schema).map(rowKey));
    const isNews = (entry: GuideEntry): boolean =>
      !breaks.has(rowKey({ ...entry, message: `${entry.message} and required` }));
    const forOwners = guide.entries.filter((each) => each.impact === 'internal' || each.namesCode);
    return {
      output: toLines([
        `# Upgrading from version ${from.text} to ${to.text}`,
        ...(guide.entries.length === 0
          ? ['', 'No route, schema or change differs between these versions.']
          : []),
        ...table('Breaking changes', breaking, guide),
        ...table('Compatible changes', compatible.filter(isNews), guide),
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

function rowKey({ schema, message }: GuideEntry): string {
  return JSON.stringify([schema, message]);
}

/** A client does not know that a path is a mounted router. */
function showRoute(route: string): string {
  return route.replace(/^MOUNT /, 'All under ');
}

function table(heading: string, entries: readonly GuideEntry[], { sharedRoutes }: Guide): string[] {
  if (entries.length === 0) return [];
  const lines = [...groupBy(entries, rowKey).values()].map((alike) => {
    const [{ schema, message }] = alike;
    const routes = new Set(alike.map(({ route }) => route));
    const isEverywhere =
      routes.size > 3 &&
      routes.size === sharedRoutes.length &&
      sharedRoutes.every((route) => routes.has(route));
    const where = schema ?? (isEverywhere ? 'Every route' : [...routes].map(showRoute).join(', '));
    return `| ${markdownText(where)} | ${markdownText(message)} |`;
  });
  return ['', `## ${heading}`, '', '| Schema or route | Change |', '| --- | --- |', ...lines];
}
