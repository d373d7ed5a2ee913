import { mapSubschemas } from '../../schemas/subschemas';
import type { JsonSchema } from '../../support/openapi-types';
import { cached, isRecord, unique } from '../../support/values';

/** A schema, together with the definitions that its references point to. */
export interface SchemaNode {
  readonly id: number;
  readonly schema: JsonSchema;
  readonly table: SchemaTable;
  /** The name of the definition that it is, or is a copy of. */
  readonly name: string | undefined;
}

const ANYTHING: JsonSchema = {};
const NOTHING: JsonSchema = { not: ANYTHING };

let lastId = 0;

export function nextId(): number {
  return ++lastId;
}

/** Gives each schema of a contract one node, so that what is known about it is worked out once. */
export class SchemaTable {
  readonly #definitions: ReadonlyMap<string, JsonSchema>;
  readonly #nameOf: (schema: JsonSchema) => string | undefined;
  readonly #nodes = new Map<JsonSchema, SchemaNode>();
  readonly #intersections = new Map<string, SchemaNode>();
  readonly #factors = new Map<SchemaNode, readonly SchemaNode[]>();

  constructor(
    definitions: ReadonlyMap<string, JsonSchema>,
    nameOf: (schema: JsonSchema) => string | undefined = () => undefined,
  ) {
    this.#definitions = definitions;
    this.#nameOf = nameOf;
  }

  /** A missing schema allows anything. A plain reference has the node of what it points to. */
  nodeOf(value: unknown): SchemaNode {
    let schema: JsonSchema = isRecord(value) ? value : value === false ? NOTHING : ANYTHING;
    // More steps than there are definitions would be a circle.
    for (let left = this.#definitions.size; left > 0; left--) {
      if (schema.$ref === undefined || Object.keys(schema).length > 1) break;
      schema = this.definitionAt(schema.$ref);
    }
    return cached(this.#nodes, schema, () => ({
      id: nextId(),
      schema,
      table: this,
      name: this.#nameOf(schema),
    }));
  }

  definitionAt($ref: string): JsonSchema {
    return this.#definitions.get(definitionName($ref)) ?? ANYTHING;
  }

  /** The node of the values that all these schemas allow. */
  allOf(schemas: readonly unknown[]): SchemaNode {
    if (schemas.length <= 1) return this.nodeOf(schemas[0]);
    const factors = unique(
      schemas.map((each) => this.nodeOf(each)).flatMap((node) => this.#factors.get(node) ?? node),
    ).filter(({ schema }) => Object.keys(schema).length > 0);
    if (factors.length <= 1) return this.nodeOf(factors[0]?.schema);

    const key = factors.map(({ id }) => id).sort();
    return cached(this.#intersections, key.join(), () => {
      const node = this.nodeOf({ allOf: factors.map(({ schema }) => schema) });
      this.#factors.set(node, factors);
      return node;
    });
  }

  /** Whether the node was made by `allOf()`, and stands in no contract. */
  isDerived(node: SchemaNode): boolean {
    return this.#factors.has(node);
  }
}

export function definitionName($ref: string): string {
  return $ref.slice($ref.lastIndexOf('/') + 1);
}

export function referencesIn(root: JsonSchema): string[] {
  const references: string[] = [];
  const visit = (schema: JsonSchema): JsonSchema => {
    if (schema.$ref !== undefined) references.push(schema.$ref);
    return mapSubschemas(schema, visit);
  };
  visit(root);
  return unique(references);
}

/** Whether a reference ends at a schema, and not at a missing one or in a circle of references. */
export function leadsOn(start: string, schemas: ReadonlyMap<string, JsonSchema>): boolean {
  const followed = new Set([start]);
  for (const $ref of followed) {
    const target = schemas.get(definitionName($ref));
    if (!target) return false;
    if (target.$ref === undefined || Object.keys(target).length > 1) return true;
    followed.add(target.$ref);
  }
  return false;
}
