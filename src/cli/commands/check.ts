import { existsSync } from 'node:fs';
import { checkAgainstLock, type VersionDifference } from '../../contract/check';
import type { VersionContract } from '../../contract/contract';
import { formatLock, parseLock } from '../../contract/lock-format';
import { LockError } from '../../contract/lock-shape';
import { Snapshot } from '../../contract/snapshot';
import { messageOf } from '../../errors/config-error';
import type { Command } from '../command';
import { readText, replaceFile } from '../files';
import { count, section, toLines } from '../text';
import { UsageError } from '../usage-error';

export const check: Command = {
  summary: 'Hold every stable version to lapiv.lock.json.',
  arguments: [],
  flags: { lock: '[--lock <file>]', update: '[--update]', strict: '[--strict]' },
  run(model, _args, { lock: path = 'lapiv.lock.json', update = false, strict = false }) {
    const locked = update && !existsSync(path) ? [] : readLock(path);
    const { versions, settings } = model.table;
    const snapshot = new Snapshot(model);
    const current = versions.all
      .filter(({ version }) => version.isStable)
      .map((version) => snapshot.of(version));
    const { failures, unlocked } = checkAgainstLock(locked, current, settings.now());

    if (update) {
      const text = formatLock(current);
      if (!existsSync(path) || text !== formatLock(locked)) replaceFile(path, text);
      const accepted = section('Accepted:', [...failures, ...unlocked].map(lineOf));
      return {
        output: toLines([...accepted, `${path} holds ${count(current.length, 'version')}.`]),
      };
    }

    const fails = failures.length > 0 || (strict && unlocked.length > 0);
    const verdict = fails
      ? `The API differs from ${path}. Undo the change, or make it in a new version.`
      : `No locked version has changed (${count(locked.length, 'version')} in ${path}).`;
    const remedy =
      failures.length + unlocked.length > 0
        ? ['To accept what is listed, run this command with --update, and commit the file.']
        : [];
    return {
      output: toLines([
        ...section('Changed in a locked version:', failures.map(lineOf)),
        ...section('Not yet locked:', unlocked.map(lineOf)),
        ...section('Not guarded:', snapshot.blindSpots),
        verdict,
        ...remedy,
      ]),
      exitCode: fails ? 1 : 0,
    };
  },
};

function readLock(path: string): VersionContract[] {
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

function lineOf({ version, route, message }: VersionDifference): string {
  return `version ${version}${route === undefined ? '' : `, ${route}`}: ${message}`;
}
