import { existsSync } from 'node:fs';
import { checkAgainstLock, type VersionsFinding } from '../../contract/check';
import { showPath, withoutFormSuffix } from '../../contract/compare/causes';
import { routesOf, showPlace } from '../../contract/findings';
import { idleControllersOf } from '../../contract/idle-controllers';
import { FORMAT_VERSION, LockError } from '../../contract/lock/format';
import { type Lock, parseLock } from '../../contract/lock/read';
import { formatLock } from '../../contract/lock/write';
import { nearestName } from '../../contract/nearest-name';
import { entryNounOf } from '../../contract/release-entries';
import { type Remark, Remarks } from '../../contract/remarks';
import { Snapshot } from '../../contract/snapshot';
import { messageOf } from '../../errors/config-error';
import { unique } from '../../support/values';
import type { Command } from '../command';
import { readText, replaceFile } from '../files';
import { atMost, count, section, toLines, wrapList } from '../text';
import { UsageError } from '../usage-error';

const NO_LOCK: Lock = { format: FORMAT_VERSION, versions: [] };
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

export const check: Command = {
  summary: 'Fail if a version in lapiv.lock.json has changed.',
  arguments: [],
  flags: { lock: '[--lock <file>]', update: '[--update]', strict: '[--strict]' },
  run(model, _args, { lock: path = 'lapiv.lock.json', update = false, strict = false }) {
    const lock = update && !existsSync(path) ? NO_LOCK : readLock(path);
    const stable = model.table.versions.all.filter(({ version }) => version.isStable);
    const snapshot = new Snapshot(model, lock.format);
    const remarks = new Remarks(model.table);
    const current = stable.map((version) => {
      const described = snapshot.describe(version);
      remarks.add(version, described);
      return snapshot.of(version, described);
    });
    const { failures, unlocked } = checkAgainstLock(lock, current, {
      now: model.table.settings.now(),
      namesById: snapshot.namesById,
      noun: entryNounOf(model.table),
    });
    const isOldFormat = lock.format !== FORMAT_VERSION;
    const unknownNames = model.table.schemaChanges?.unknownNames() ?? [];
    const names = current.flatMap(({ schemas }) => [...schemas.keys()]);
    const listed = [
      ...section(
        'Changes that never apply:',
        unknownNames.map((name) => unknownNameLine(name, names)),
      ),
      ...section(
        'Not guarded (the check cannot see changes here):',
        remarks.notGuarded.flatMap(remarkLines),
      ),
      ...section('Changes that match nothing:', remarks.idleChanges.flatMap(remarkLines)),
      ...section('Controllers that serve nothing:', idleControllersOf(model.table)),
      ...section('Places that changesTo() cannot reach:', remarks.outOfReach.flatMap(remarkLines)),
    ];

    if (update) {
      const inNewFormat = new Snapshot(model);
      const text = formatLock(isOldFormat ? stable.map((each) => inNewFormat.of(each)) : current);
      // A file that says the same keeps its bytes, such as its line endings.
      if (lock === NO_LOCK || isOldFormat || text !== formatLock(lock.versions))
        replaceFile(path, text);
      return {
        output: toLines([
          ...section('Accepted:', [...failures, ...unlocked].flatMap(linesOf)),
          ...listed,
          `${path} holds ${count(current.length, 'version')}.`,
        ]),
      };
    }

    const isIncomplete = strict && unlocked.length > 0;
    const complaints = [
      ...(unknownNames.length > 0 ? [WAY_TO_NAME] : []),
      ...(failures.length > 0 ? [`The API differs from ${path}.`, ...waysToFix(failures)] : []),
      ...(isIncomplete
        ? [`${path} does not have all of the API yet. With --strict, that is a failure.`]
        : []),
    ];
    const allClear = `No locked version has changed (${count(lock.versions.length, 'version')} in ${path}).`;
    return {
      output: toLines([
        ...section('Changed in a locked version:', failures.flatMap(linesOf)),
        ...section('Not yet locked:', unlocked.flatMap(linesOf)),
        ...listed,
        ...(complaints.length > 0 ? complaints : [allClear]),
        ...(failures.length + unlocked.length > 0 ? [WAY_TO_ACCEPT] : []),
        ...(isOldFormat
          ? [
              `${path} has the old format 1. After --update, the check also covers defaults, security, reply headers and webhooks.`,
            ]
          : []),
      ]),
      exitCode: complaints.length > 0 ? 1 : 0,
    };
  },
};

function readLock(path: string): Lock {
  if (!existsSync(path))
    throw new UsageError(
      `There is no lock file ${path}. Create it with --update, or name it with --lock.`,
    );
  try {
    return parseLock(readText(path));
  } catch (cause) {
    const reason =
      cause instanceof LockError ? cause.message : `cannot be read: ${messageOf(cause)}`;
    throw new UsageError(`${path} ${reason}.`, { cause });
  }
}

function remarkLines({ text, places }: Remark): string[] {
  return [text, ...wrapList('See', atMost(MAX_ROUTES, places)).map((line) => `  ${line}`)];
}

function unknownNameLine(name: string, names: readonly string[]): string {
  const nearest = nearestName(name, names);
  return `changesTo('${name}') names no schema.${nearest ? ` The nearest name is ${nearest}.` : ''}`;
}

function waysToFix(failures: readonly VersionsFinding[]): string[] {
  const hasLostClass = failures.some(({ places }) =>
    /^the release entry [A-Z]\w* is gone$/.test(places[0]?.message() ?? ''),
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
