import type { CheckResult, VersionsFinding } from '../../contract/check';
import { showPath, withoutFormSuffix } from '../../contract/compare/causes';
import type { VersionContract } from '../../contract/contract';
import { routesOf, showPlace } from '../../contract/findings';
import { FORMAT_VERSION } from '../../contract/lock/format';
import type { Lock } from '../../contract/lock/read';
import type { Remark, Remarks } from '../../contract/remarks';
import { unique } from '../../support/values';
import type { Outcome } from '../command';
import { atMost, count, section, toLines, wrapList } from '../text';

interface Facts extends CheckResult {
  /** Of the lock file. */
  readonly path: string;
  readonly lock: Lock;
  readonly current: readonly VersionContract[];
  readonly remarks: Remarks;
}

const MAX_ROUTES = 50;
const MAX_OTHER_PATHS = 3;

const WAYS_TO_FIX = [
  'To fix it, do one of these:',
  '  - Undo the change.',
  '  - Make it in a new version, and keep the old shape for the locked versions with changesTo() or releases().',
];
const WAY_TO_KEEP_ENTRY = '  - If a class was only renamed, give it its old name as a static id.';
const WAY_TO_NAME =
  'A name in changesTo() is wrong. Correct it, pass the schema itself, or add the option tag.';
const WAY_TO_ACCEPT =
  'To accept what is listed, run this command with --update, and commit the file.';

export function reportCheck(facts: Facts, isStrict: boolean): Outcome {
  const { path, lock, failures, unlocked, remarks } = facts;
  const complaints: string[] = [];
  if (remarks.unknownNames.length > 0) complaints.push(WAY_TO_NAME);
  if (failures.length > 0) complaints.push(`The API differs from ${path}.`, ...waysToFix(failures));
  if (isStrict && unlocked.length > 0)
    complaints.push(`${path} does not have all of the API yet. With --strict, that is a failure.`);

  const lines = [
    ...section('Changed in a locked version:', failures.flatMap(linesOf)),
    ...section('Not yet locked:', unlocked.flatMap(linesOf)),
    ...remarkSections(remarks),
    ...complaints,
  ];
  if (complaints.length === 0)
    lines.push(
      `No locked version has changed (${count(lock.versions.length, 'version')} in ${path}).`,
    );
  if (failures.length + unlocked.length > 0) lines.push(WAY_TO_ACCEPT);
  if (lock.format !== FORMAT_VERSION)
    lines.push(
      `${path} has the old format 1. After --update, the check also covers defaults, security, reply headers and webhooks.`,
    );
  return { output: toLines(lines), exitCode: complaints.length > 0 ? 1 : 0 };
}

export function reportUpdate({ path, current, failures, unlocked, remarks }: Facts): Outcome {
  return {
    output: toLines([
      ...section('Accepted:', [...failures, ...unlocked].flatMap(linesOf)),
      ...remarkSections(remarks),
      `${path} holds ${count(current.length, 'version')}.`,
    ]),
  };
}

function remarkSections(remarks: Remarks): string[] {
  return Object.entries({
    'Changes that never apply:': remarks.unknownNames,
    'Not guarded (the check cannot see changes here):': remarks.notGuarded,
    'Changes that match nothing:': remarks.idleChanges,
    'Controllers that serve nothing:': remarks.idleControllers,
    'Places that changesTo() cannot reach:': remarks.outOfReach,
  }).flatMap(([heading, list]) => section(heading, list.flatMap(remarkLines)));
}

function remarkLines({ text, places = [] }: Remark): string[] {
  return [text, ...wrapList('See', atMost(MAX_ROUTES, places)).map((line) => `  ${line}`)];
}

function waysToFix(failures: readonly VersionsFinding[]): string[] {
  const hasLostClass = failures.some(({ places }) =>
    /^the (?:release entry|change) [A-Z]\w* is gone$/.test(places[0]?.message() ?? ''),
  );
  return hasLostClass ? [...WAYS_TO_FIX, WAY_TO_KEEP_ENTRY] : WAYS_TO_FIX;
}

/** What has changed at its nearest place, and then where else it shows. */
function linesOf(finding: VersionsFinding): string[] {
  const { versions, places, home } = finding;
  const [nearest] = places;
  if (!nearest) return [];
  const { route } = nearest;
  const [, ...otherPaths] = unique(
    places
      .filter((place) => place.route === route)
      .flatMap(({ subject = '', paths }) => paths().map((path) => showPlace(subject, path))),
  );
  const otherRoutes = routesOf(finding).filter((each) => each !== route);
  const details = [
    ...(home
      ? [
          `In the schema ${withoutFormSuffix(home.name)}${home.path.length > 0 ? `, at ${showPath(home.path)}` : ''}.`,
        ]
      : []),
    ...wrapList('Also at', otherPaths.slice(0, MAX_OTHER_PATHS)),
    ...wrapList('Also on', atMost(MAX_ROUTES, otherRoutes)),
  ];
  const where = [`version ${versions.join(', ')}`, ...(route === undefined ? [] : [route])];
  return [`${where.join(', ')}: ${nearest.message()}`, ...details.map((line) => `  ${line}`)];
}
