import { placeOfStatus } from '../../operations/operation-schemas';
import { isJsonType } from '../../support/media-type';
import type { JsonSchema, OpenApiOperation, OpenApiResponse } from '../../support/openapi-types';
import { cached } from '../../support/values';
import type { Plan } from '../../table/model';
import type { RouteTable } from '../../table/route-table';
import type { KnownVersion } from '../../version/known-versions';
import { describeVersion, type VersionDescription } from '../version-description';
import { loadAjv, type ReplyValidator, validatorsFor } from './reply-validator';

export interface ReplyHead {
  readonly status: number;
  readonly contentType: string | undefined;
  /** Whether the reply is our own problem document. */
  readonly isRefused: boolean;
}

interface Described {
  readonly operations: VersionDescription['operations'];
  readonly validatorOf: (schema: JsonSchema) => ReplyValidator;
}

/** Finds the schema that a version's document has for a reply. A version is read on its first use. */
export class ReplySchemas {
  readonly #table: RouteTable;
  readonly #ajv = loadAjv();
  readonly #latest = new WeakMap<KnownVersion, Described>();
  readonly #byPlan = new WeakMap<Plan, Map<KnownVersion, Described>>();

  constructor(table: RouteTable) {
    this.#table = table;
  }

  validatorOf(plan: Plan, version: KnownVersion, head: ReplyHead): ReplyValidator | undefined {
    const byVersion = cached(this.#byPlan, plan, () => new Map());
    const { operations, validatorOf } = cached(byVersion, version, () => this.#read(plan, version));
    const operation = operations.get(plan)?.operation;
    const schema = operation && schemaOf(operation, head);
    return schema && Object.keys(schema).length > 0 ? validatorOf(schema) : undefined;
  }

  /** Reads the version again if the plan is new, since routes may be added at any time. */
  #read(plan: Plan, version: KnownVersion): Described {
    const latest = this.#latest.get(version);
    if (latest?.operations.has(plan)) return latest;
    const { operations, schemas } = describeVersion(this.#table, version, 'document');
    const described = { operations, validatorOf: validatorsFor(this.#ajv, schemas) };
    this.#latest.set(version, described);
    return described;
  }
}

function schemaOf({ responses }: OpenApiOperation, head: ReplyHead): JsonSchema | undefined {
  const status = String(head.status);
  const own = responses[status];
  if (head.isRefused) return own && mediaOf(own, head.contentType, false);
  const described = own ?? responses[`${status.charAt(0)}XX`];
  if (placeOfStatus(status) !== 'success') {
    const response = described ?? responses.default;
    return response && mediaOf(response, head.contentType, true);
  }
  // `returns` holds for every 2xx that has no schema of its own.
  const response = described?.content
    ? described
    : Object.entries(responses).find(([key, each]) => key.startsWith('2') && each.content)?.[1];
  return response && mediaOf(response, head.contentType, true);
}

function mediaOf(
  { content = {} }: OpenApiResponse,
  contentType: string | undefined,
  takesAnyJson: boolean,
): JsonSchema | undefined {
  const essenceOf = (type = ''): string => type.replace(/;.*/s, '').trim().toLowerCase();
  const types = Object.keys(content);
  const exact = types.find((type) => essenceOf(type) === essenceOf(contentType));
  if (exact !== undefined) return isJsonType(exact) ? content[exact]?.schema : undefined;
  return takesAnyJson ? content['application/json']?.schema : undefined;
}
