import { planRetirement, type Retirement } from '../../contract/retirement';
import type { ReleaseRule } from '../../releases/release-config';
import type { Action } from '../../routes/declaration';
import { nameOf } from '../../support/classes';
import { unique } from '../../support/values';
import type { TableRoute } from '../../table/model';
import type { RouteTable } from '../../table/route-table';
import { type KnownVersion, textsOf } from '../../version/known-versions';
import type { Command } from '../command';
import { section, toLines } from '../text';
import { UsageError } from '../usage-error';

export const retire: Command = {
  summary: 'Print what can be deleted once that version and those before it are gone.',
  arguments: ['<version>'],
  flags: {},
  run({ table }, [text]) {
    const last = table.versions.require(text, 'lapiv retire');
    if (last === table.versions.all.at(-1)) {
      throw new UsageError(
        `Version ${last.text} is the newest, so no version would be left. Name an older one.`,
      );
    }
    const retirement = planRetirement(table, last);
    const gone = textsOf(table.versions.all.slice(0, last.index + 1));
    return {
      output: toLines([
        `Without version ${gone.join(', ')}:`,
        '',
        ...deletions(retirement),
        ...keepings(retirement),
        'Then:',
        ...nextSteps(table, last, retirement).map((step) => `- ${step}`),
      ]),
    };
  },
};

function deletions(retirement: Retirement): string[] {
  const { deadControllers, deadActions, deadRoutes, deadRules, deadSchemaRules } = retirement;
  const controllers = deadControllers.map(
    ({ type, version, gateway }) => `${nameOf(type)} (version ${version.text} of ${gateway.name})`,
  );
  const rules = deadRules.map((each) => `'${each.key}': ${ruleLabel(each)}`);
  const schemaRules = deadSchemaRules.map((each) => `${each.key}: ${ruleLabel(each)}`);
  const lines = [
    ...section('Delete these controllers (in a list, put null in their place):', controllers),
    ...section('Delete these actions:', unique(deadActions.map(actionLabel))),
    ...section('Delete these routes:', deadRoutes.map(routeLabel)),
    ...section('Delete these rules from releases():', rules),
    ...section(
      'Delete these rules from changesTo(), unless migrate() needs them for stored data:',
      schemaRules,
    ),
  ];
  return lines.length > 0 ? lines : ['Nothing can be deleted.', ''];
}

function keepings({ inherited, extended, fallbacks, shields }: Retirement): string[] {
  const actions = inherited.map(
    ({ action, route, versions }) =>
      `${actionLabel(action)} serves ${String(route.path)} in ${versions.map(({ text }) => text).join(', ')}`,
  );
  const parents = extended.map(
    ({ type, heirs }) => `${nameOf(type)} is extended by ${heirs.map(nameOf).join(', ')}`,
  );
  const routers = fallbacks.map(
    ({ route, version }) =>
      `the router of version ${version.text} answers the requests under ${route.path.text} that newer routers do not answer`,
  );
  const routes = shields.map(
    ({ route, general }) =>
      `${String(route.path)}, or its requests would go to ${String(general.path)}`,
  );
  return [
    ...section('Keep what newer versions still inherit:', [...actions, ...parents, ...routers]),
    ...section('Keep these removed routes, and their actions:', routes),
  ];
}

function nextSteps(table: RouteTable, last: KnownVersion, { deadRules }: Retirement): string[] {
  const staying = textsOf(table.versions.all.slice(last.index + 1));
  const { defaultVersion } = table.settings;
  const steps = [`List only these in the option versions: ${staying.join(', ')}.`];
  if (typeof defaultVersion === 'object' && defaultVersion.compare(last.version) <= 0)
    steps.push(`Change the option defaultVersion, which is still ${defaultVersion.text}.`);
  if (deadRules.length > 0)
    steps.push(
      'If a key of releases() has no rule left, keep it as {}. Otherwise its routes get the rules of a later key, or of default.',
    );
  if (table.releaseRules.length > 0)
    steps.push('If no route has a certain name any more, delete that name from releases().');
  return [...steps, 'Run lapiv check.'];
}

function actionLabel({ controller, name = '' }: Action): string {
  return controller ? `${nameOf(controller.type)}.${name}` : name;
}

function ruleLabel({ rule, changes }: Pick<ReleaseRule, 'rule' | 'changes'>): string {
  return `'${rule}': ${changes.map(({ name }) => name).join(', ')}`;
}

/** With its bound, since a newer route may have the same path. */
function routeLabel({ path, declaration: { removedIn } }: TableRoute): string {
  return String(path) + (removedIn ? `, removedIn('${removedIn.text}')` : '');
}
