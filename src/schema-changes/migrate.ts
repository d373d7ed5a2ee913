import type { ChangeSet } from '../changes/change-set';
import { downgrade } from '../changes/downgrade';
import { stepsOn } from '../changes/repeats';
import { upgrade } from '../changes/upgrade';
import { validationFailed } from '../errors/api-error';
import { copyAsJson } from '../support/json-copy';
import type { KnownVersion } from '../version/known-versions';

/** Brings a private JSON value up from a version, like a request. `changeSet` is that version's. */
export async function migrateUp(
  sent: unknown,
  changeSet: ChangeSet,
  { apiVersion }: KnownVersion,
): Promise<unknown> {
  const changes = changeSet.requestChanges.body;
  const context = { client: { version: apiVersion }, isPatch: false, shape: undefined, changes };
  let value = sent;
  for (const step of stepsOn('request', changes, changeSet.ageOf)) {
    const { value: upgraded, issues } = await upgrade(value, step, context);
    if (issues.length > 0)
      throw validationFailed(
        issues.map(({ path, message }) => ({ in: 'body', path: path.join('.'), message })),
      );
    value = upgraded;
  }
  // A conversion may have made what is no JSON, such as a Date.
  return copyAsJson(value);
}

/** Gives a private JSON value the shape of a version, like a reply. */
export async function migrateDown(
  body: unknown,
  { changes, ageOf }: ChangeSet,
  { apiVersion }: KnownVersion,
): Promise<unknown> {
  const toFields = changes.filter((change) => change.kind === 'fields');
  const reply = { body };
  await downgrade(reply, stepsOn('response', toFields, ageOf).toReversed(), {
    version: apiVersion,
  });
  return reply.body;
}
