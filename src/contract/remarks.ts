import type { Change } from '../changes/change';
import type { DescribedOperation, VersionDescription } from '../openapi/version-description';
import { REPLY_GAP } from '../operations/current-operation';
import { type Miss, takesBody } from '../operations/field-match';
import { cached } from '../support/values';
import type { RouteTable } from '../table/route-table';
import type { KnownVersion } from '../version/known-versions';
import { webhookKey } from './compare-routes';
import { idleControllersOf } from './idle-controllers';
import { nearestName } from './nearest-name';
import { lacksReplySchema, openPartsOf } from './open-parts';

/** A sentence, with the routes or the places that it is about. */
export interface Remark {
  readonly text: string;
  readonly places?: readonly string[];
}

/** Collects, version by version, what the check lists beside the differences. */
export class Remarks {
  readonly #table: RouteTable;
  readonly #gaps = new Map<string, Set<string>>();
  readonly #found = new Set<Change>();
  readonly #misses = new Map<Change, Map<string, readonly Miss[]>>();
  readonly #bareReplies = new Set<string>();
  readonly #bareRequests = new Set<string>();
  readonly #schemaNames = new Set<string>();
  readonly #mounts = new Set<string>();
  readonly #openParts = new Set<string>();

  constructor(table: RouteTable) {
    this.#table = table;
  }

  add(version: KnownVersion, description: VersionDescription): void {
    const { operations, webhooks, schemas } = description;
    for (const name of Object.keys(schemas)) this.#schemaNames.add(name);
    // A tag finds its objects without a schema.
    const bySchema = (this.#table.schemaChanges?.changesIn(version) ?? []).filter(
      ({ subject }) => !subject.declaration.tag,
    );
    const goesBySchema = bySchema.length > 0;
    const changesRequests = bySchema.some(({ change }) => change.request && change.edit.up);

    for (const [{ path }, described] of operations) {
      const route = String(path);
      if (path.isMount) this.#addGap('The routes of a mounted router are not known.', route);
      this.#addOperation(route, described);
      if (!goesBySchema) continue;
      if (path.isMount) this.#mounts.add(route);
      else if (lacksReplySchema(described.operation)) this.#bareReplies.add(route);
      if (changesRequests && takesBody(path) && !path.isMount && !described.operation.requestBody)
        this.#bareRequests.add(route);
    }
    for (const [name, described] of webhooks) this.#addOperation(webhookKey(name), described);
    if (goesBySchema) for (const part of openPartsOf(description)) this.#openParts.add(part);
  }

  /** The strings in `changesTo()` that name no schema. Only these make the check fail. */
  get unknownNames(): Remark[] {
    return (this.#table.schemaChanges?.unknownNames() ?? []).map((name) => {
      const nearest = nearestName(name, this.#schemaNames);
      const hint = nearest === undefined ? '' : ` The nearest name is ${nearest}.`;
      return { text: `changesTo('${name}') names no schema.${hint}` };
    });
  }

  /** What a contract cannot hold, although the app has declared it. */
  get notGuarded(): Remark[] {
    return [...this.#gaps].map(([text, routes]) => ({ text, places: [...routes] }));
  }

  get idleChanges(): Remark[] {
    const ofRoutes = [...this.#misses].flatMap(([change, byRoute]) => {
      const misses = [...byRoute.values()].flat();
      if (this.#found.has(change) || !misses[0]) return [];
      const { name } = misses[0];
      const nearest = nearestName(
        name,
        misses.flatMap(({ known }) => known),
      );
      const text = `${change.name}: no schema there has ${name}. The nearest name is ${String(nearest)}.`;
      return { text, places: [...byRoute.keys()] };
    });
    const history = this.#table.schemaChanges;
    const ofSchemas = [
      ...(history?.idle() ?? []).map((each) => `${String(each)} reaches no route and no webhook.`),
      ...(history?.rules ?? [])
        .filter(({ versions }) => versions.length === 0)
        .map(({ key, rule }) => `The rule '${rule}' in ${key} matches no version.`),
    ];
    return [...ofRoutes, ...ofSchemas.map((text) => ({ text }))];
  }

  get idleControllers(): Remark[] {
    return idleControllersOf(this.#table).map((text) => ({ text }));
  }

  get outOfReach(): Remark[] {
    return [
      { text: 'A reply has no schema. Give it `returns`.', places: [...this.#bareReplies] },
      {
        text: 'A request has no schema for its body. If it takes a body, give it the schema `body`.',
        places: [...this.#bareRequests],
      },
      {
        text: 'A mounted router has no schemas. Give the change a `tag`, or use releases().',
        places: [...this.#mounts],
      },
      {
        text: 'A part of a body may be any value. Give it a schema, or give the change a `tag`.',
        places: [...this.#openParts],
      },
    ].filter(({ places }) => places.length > 0);
  }

  #addOperation(route: string, { gaps, matches }: DescribedOperation): void {
    for (const gap of gaps) if (gap !== REPLY_GAP) this.#addGap(gap, route);
    for (const [change, { isFound, misses }] of matches) {
      if (isFound) this.#found.add(change);
      else if (misses.length > 0) cached(this.#misses, change, () => new Map()).set(route, misses);
    }
  }

  #addGap(gap: string, route: string): void {
    cached(this.#gaps, gap, () => new Set()).add(route);
  }
}
