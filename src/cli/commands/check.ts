import { existsSync } from 'node:fs';
import { checkAgainstLock } from '../../contract/check';
import { FORMAT_VERSION, LockError } from '../../contract/lock/format';
import { type Lock, parseLock } from '../../contract/lock/read';
import { formatLock } from '../../contract/lock/write';
import { entryNounOf } from '../../contract/release-entries';
import { Remarks } from '../../contract/remarks';
import { Snapshot } from '../../contract/snapshot';
import { messageOf } from '../../errors/config-error';
import type { Command } from '../command';
import { readText, replaceFile } from '../files';
import { UsageError } from '../usage-error';
import { reportCheck, reportUpdate } from './check-report';

const NO_LOCK: Lock = { format: FORMAT_VERSION, versions: [] };

export const check: Command = {
  summary: 'Fail if a version in lapiv.lock.json has changed.',
  arguments: [],
  flags: { lock: '[--lock <file>]', update: '[--update]', strict: '[--strict]' },
  run(model, _args, { lock: path = 'lapiv.lock.json', update = false, strict = false }) {
    const { table } = model;
    const lock = update && !existsSync(path) ? NO_LOCK : readLock(path);
    const stable = table.versions.all.filter(({ version }) => version.isStable);
    const snapshot = new Snapshot(model, lock.format);
    const remarks = new Remarks(table);
    const current = stable.map((version) => {
      const described = snapshot.describe(version);
      remarks.add(version, described);
      return snapshot.of(version, described);
    });
    const result = checkAgainstLock(lock, current, {
      now: table.settings.now(),
      namesById: snapshot.namesById,
      noun: entryNounOf(table),
    });
    const facts = { ...result, path, lock, current, remarks };
    if (!update) return reportCheck(facts, strict);

    const isOldFormat = lock.format !== FORMAT_VERSION;
    const inNewFormat = new Snapshot(model);
    const text = formatLock(isOldFormat ? stable.map((each) => inNewFormat.of(each)) : current);
    // A file that says the same keeps its bytes, such as its line endings.
    if (lock === NO_LOCK || isOldFormat || text !== formatLock(lock.versions))
      replaceFile(path, text);
    return reportUpdate(facts);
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
