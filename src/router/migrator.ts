import type { ChangeSet } from '../changes/change-set';
import { ConfigError } from '../errors/config-error';
import { A_DESCRIBABLE_SCHEMA, type Description } from '../routes/description';
import { SchemaHistory } from '../schema-changes/history';
import { migrateDown, migrateUp } from '../schema-changes/migrate';
import { ANYTHING, checkOptions } from '../support/options';
import { cached, isList, isRecord } from '../support/values';
import type { RouteTable } from '../table/route-table';
import type { ApiVersion } from '../version/api-version';
import type { KnownVersion } from '../version/known-versions';
import { Version, type VersionInput } from '../version/version';

/** The second argument of `apiRouter.migrate()`. */
export interface MigrateOptions {
  /** The value's schema, in its current shape. Without it, only changes with a tag apply. */
  readonly schema?: Description['returns'];
  /** The version whose shape the result has. Default: the shape that actions work with. */
  readonly to?: VersionInput | ApiVersion | undefined;
  /** The version whose shape the value has. Default: the shape that actions work with. */
  readonly from?: VersionInput | ApiVersion | undefined;
}

type ChangeSets = (version: KnownVersion) => ChangeSet;

// The graph keeps each schema that it has read, and an app may build a new one for each call.
const MAX_SCHEMAS = 2000;

const NO_SCHEMA = {};

/** Applies the option `changes` to values that pass no route. */
export class Migrator {
  readonly #table: RouteTable;
  #history: SchemaHistory | undefined;
  #known = new Map<unknown, Map<string, ChangeSets>>();

  constructor(table: RouteTable) {
    this.#table = table;
    this.#history = table.schemaChanges;
  }

  async migrate(value: unknown, options: MigrateOptions): Promise<unknown> {
    checkOptions('migrate()', options, {
      schema: A_DESCRIBABLE_SCHEMA,
      to: ANYTHING,
      from: ANYTHING,
    });
    const { schema } = options;
    const from = this.#versionOf(options.from, "the option 'from' of migrate()");
    const to = this.#versionOf(options.to, "the option 'to' of migrate()");
    if (!schema && !this.#table.settings.changes.some(({ tag }) => tag)) {
      throw new ConfigError(
        'schema_invalid',
        'migrate() got no schema, and no changesTo() has a tag, so nothing could be found in the value. Pass the option schema.',
      );
    }
    // Through text, since the faster copy keeps symbols, and the app gets to see this one.
    const text = JSON.stringify(value) as string | undefined;
    let result: unknown = text && JSON.parse(text);
    const up = from && this.#changeSetOf(schema, 'request', from);
    const down = to && this.#changeSetOf(schema, 'response', to);
    if (up) result = await migrateUp(result, up, from);
    if (down) result = await migrateDown(result, down, to);
    return result;
  }

  /** As for a request, except that a sunset does not count. */
  #versionOf(input: MigrateOptions['to'], place: string): KnownVersion | undefined {
    if (input === undefined) return undefined;
    const { versions, settings } = this.#table;
    if (input === 'latest')
      return versions.calendar.at(this.#table.now()).latest ?? versions.all.at(-1);
    const text = isApiVersion(input) ? input.toString() : input;
    const version = Version.declared(text, place);
    const rounded = settings.roundsDown ? versions.roundDown(version) : undefined;
    return versions.find(version) ?? rounded ?? versions.require(text, place);
  }

  #changeSetOf(
    schema: MigrateOptions['schema'],
    side: 'request' | 'response',
    version: KnownVersion,
  ): ChangeSet | undefined {
    const { settings, versions } = this.#table;
    if (this.#known.size > MAX_SCHEMAS) {
      this.#known = new Map();
      this.#history = new SchemaHistory(settings.changes, versions.all, settings.validation);
    }
    const history = this.#history;
    if (!history) return undefined;

    // `[Customer]` is a new list in each call.
    const bySide = cached(
      this.#known,
      isList(schema) ? schema[0] : (schema ?? NO_SCHEMA),
      () => new Map(),
    );
    return cached(bySide, `${side} ${String(isList(schema))}`, () => {
      const changeSets = history.changeSetsOfValue('migrate()', side, schema);
      if (history.settle()) this.#table.planAll();
      return changeSets;
    })(version);
  }
}

function isApiVersion(value: unknown): value is ApiVersion {
  return isRecord(value) && typeof value.isAtLeast === 'function';
}
