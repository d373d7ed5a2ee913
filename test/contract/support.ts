import { createApiRouter } from 'express-lapiv';
import { checkAgainstLock } from '../../src/contract/check';
import { findingsOf } from '../../src/contract/findings';
import { parseLock } from '../../src/contract/lock/read';
import { formatLock } from '../../src/contract/lock/write';
import { plainSchema } from '../../src/contract/plain-schema';
import { Snapshot } from '../../src/contract/snapshot';
import { modelOf } from '../../src/table/registry';

export const api = (declare, versions = [1]) => createApiRouter({ versions }).lapiv(declare);

function read(router) {
  const model = modelOf(router);
  const snapshot = new Snapshot(model);
  return { snapshot, contracts: model.table.versions.all.map((version) => snapshot.of(version)) };
}

export const lockOf = (router) => formatLock(read(router).contracts);

/** Locks one API router, and holds the other to that lock. */
export function findings(before, after) {
  const { snapshot, contracts } = read(after);
  return checkAgainstLock(parseLock(lockOf(before)), contracts, {
    now: Date.parse('2027-01-01'),
    namesById: snapshot.namesById,
  });
}

/** The same, with a line for each finding. */
export function check(before, after) {
  const { failures, unlocked } = findings(before, after);
  const lines = (list) =>
    list
      .map(({ versions, places: [place] }) => `${versions} ${place.route}: ${place.message()}`)
      .join('\n');
  return { failures: lines(failures), unlocked: lines(unlocked) };
}

/** Compares two JSON Schemas alone, and gives the messages of the breaks and of the rest. */
export function compare(side, before, after) {
  const plain = (schema) => plainSchema(schema, { format: 2 });
  const [old, current] = [before, after].map(({ $defs = {}, ...root }) => ({
    root: plain(root),
    schemas: new Map(Object.entries($defs).map(([name, schema]) => [name, plain(schema)])),
  }));
  const item = { route: 'r', subject: 'it', side, old: old.root, current: current.root };
  const all = findingsOf([item], old, current);
  const messages = (impact) =>
    all.filter((each) => each.impact === impact).map(({ places }) => places[0].message());
  return { breaks: messages('breaking'), others: messages('compatible') };
}
