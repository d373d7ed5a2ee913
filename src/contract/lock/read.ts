import { mapSubschemas } from '../../schemas/subschemas';
import type { JsonSchema } from '../../support/openapi-types';
import { cached, isRecord, mapValues } from '../../support/values';
import { definitionName, leadsOn, referencesIn } from '../compare/nodes';
import { EMPTY_CONTRACT, type RouteContract, type VersionContract } from '../contract';
import { plainSchema, REFERENCE_PREFIX } from '../plain-schema';
import { mapContractSchemas, valueKey } from '../route-contract';
import { checkLockFile, damaged, type Format, type Histories, LockError } from './format';

export interface Lock {
  readonly format: Format;
  readonly versions: readonly VersionContract[];
}

/** Marks a definition that format 1 held under a number, inside the schema that used it. */
export const UNNAMED = ' ';

export function parseLock(text: string): Lock {
  const file = checkLockFile(parseJson(text));
  const format = file.formatVersion;
  const unnamed = new Map<string, JsonSchema>();
  const read = (schema: JsonSchema, owner: string): JsonSchema =>
    format === 1 ? readStandalone(schema, owner, unnamed) : readShared(schema, owner);

  const order = file.versions.map(({ version }) => version);
  const schemasIn = (
    noun: string,
    histories: typeof file.schemas = {},
  ): Map<string, JsonSchema>[] =>
    replay(histories, order, ({ schema = {} }, name) => read(schema, `the ${noun} ${name}`));
  const [webhooks, schemas] = [
    schemasIn('webhook', file.webhooks),
    schemasIn('schema', file.schemas),
  ];
  const routes = replay<RouteContract, RouteContract>(
    file.routes,
    order,
    (entry, key, previous) => ({
      ...(previous ?? EMPTY_CONTRACT),
      ...withPlainKeys(mapContractSchemas(entry, (schema) => read(schema, `the route ${key}`))),
    }),
  );

  const versions = file.versions.map(
    ({ version, sunset = null, reachedBy = [], changes = [] }, at) => ({
      version,
      sunset,
      reachedBy,
      changes,
      routes: routes[at] ?? new Map<string, RouteContract>(),
      webhooks: webhooks[at] ?? new Map<string, JsonSchema>(),
      schemas: format === 1 ? unnamed : (schemas[at] ?? new Map<string, JsonSchema>()),
    }),
  );
  if (format !== 1) checkReferences(versions);
  return { format, versions };
}

function parseJson(text: string): unknown {
  if (/^(?:<{7}|={7}|>{7})/m.test(text))
    throw new LockError(
      'has merge conflict markers. Keep one side of each conflict, and then run --update',
    );
  try {
    return JSON.parse(text);
  } catch (cause) {
    if (text.trim() === '') throw new LockError('is empty. Restore it from version control');
    const isCut = (text.match(/\{/g)?.length ?? 0) > (text.match(/\}/g)?.length ?? 0);
    const reason = isCut ? 'is cut short' : `is not valid JSON (${(cause as Error).message})`;
    throw new LockError(`${reason}. Restore it from version control`, { cause });
  }
}

/** What holds in each version. */
function replay<T, U>(
  histories: Histories<T>,
  order: readonly string[],
  apply: (fields: Partial<T>, name: string, previous: U | undefined) => U,
): Map<string, U>[] {
  const state = new Map<string, U>();
  return order.map((current) => {
    for (const [name, entries] of Object.entries(histories)) {
      const entry = entries.find((each) => each.version === current);
      if (!entry) continue;
      const { version: _version, absent, ...fields } = entry;
      if (absent) state.delete(name);
      else state.set(name, apply(fields as Partial<T>, name, state.get(name)));
    }
    return new Map(state);
  });
}

/** Format 1 kept the letter case of a header's name. */
function withPlainKeys(entry: Partial<RouteContract>): Partial<RouteContract> {
  if (!entry.parameters) return entry;
  const parameters = Object.entries(entry.parameters).map(([key, value]) => {
    const at = key.indexOf(' ');
    return [valueKey(key.slice(0, at), key.slice(at + 1)), value] as const;
  });
  return { ...entry, parameters: Object.fromEntries(parameters) };
}

function readShared(schema: JsonSchema, owner: string): JsonSchema {
  const stray = referencesIn(schema).find(
    ($ref) => $ref !== REFERENCE_PREFIX + definitionName($ref),
  );
  if (stray !== undefined) throw damaged(`the reference ${stray} in ${owner} leads nowhere`);
  return plainSchema(schema, { format: 2 });
}

/** Moves a schema's own definitions to `definitions`, under names that no other schema has. */
function readStandalone(
  { $defs, ...root }: JsonSchema,
  owner: string,
  definitions: Map<string, JsonSchema>,
): JsonSchema {
  const own = (isRecord($defs) ? $defs : {}) as Record<string, JsonSchema>;
  const prefix = `${UNNAMED}${String(definitions.size)}.`;
  const renamed = (schema: JsonSchema): JsonSchema => {
    const copy = mapSubschemas(schema, renamed);
    if (schema.$ref === undefined) return copy;
    const name = definitionName(schema.$ref);
    if (schema.$ref !== `#/$defs/${name}` || !Object.hasOwn(own, name))
      throw damaged(`the reference ${schema.$ref} in ${owner} leads nowhere`);
    return { ...copy, $ref: REFERENCE_PREFIX + prefix + name };
  };
  const read = (schema: JsonSchema): JsonSchema => plainSchema(renamed(schema), { format: 1 });
  for (const [name, schema] of Object.entries(mapValues(own, read)))
    definitions.set(prefix + name, schema);
  return read(root);
}

function checkReferences(versions: readonly VersionContract[]): void {
  // Most parts are the same objects from one version to the next.
  const known = new Map<object, string[]>();
  const ofRoute = (route: RouteContract): string[] => {
    const references: string[] = [];
    mapContractSchemas(route, (schema) => (references.push(...referencesIn(schema)), schema));
    return references;
  };
  for (const { version, routes, webhooks, schemas } of versions) {
    const check = <T extends object>(
      noun: string,
      items: ReadonlyMap<string, T>,
      find: (item: T) => string[],
    ): void => {
      for (const [name, item] of items) {
        const stray = cached(known, item, () => find(item)).find(($ref) => !leadsOn($ref, schemas));
        if (stray === undefined) continue;
        throw damaged(
          `the reference ${stray} in the ${noun} ${name} leads nowhere in version ${version}`,
        );
      }
    };
    check('route', routes, ofRoute);
    check('webhook', webhooks, referencesIn);
    check('schema', schemas, referencesIn);
  }
}
