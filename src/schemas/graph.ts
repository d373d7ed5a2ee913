import type { JsonSchema } from '../support/openapi-types';
import { cached } from '../support/values';
import type { ValidationOptions } from '../validation/options';
import {
  Definition,
  type DefinitionFacts,
  type Form,
  type ReadingOptions,
  type Report,
} from './definition';
import { SourceReader } from './source-reader';
import { mapSubschemas } from './subschemas';

const NO_OPTIONS: ValidationOptions = {};
const BY_NAME = /^#\/(?:components\/schemas|\$defs|definitions)\/(.+)/;

export interface GraphOptions extends ReadingOptions {
  /** Whether some version changes a definition wherever it stands. */
  readonly isChanged?: (definition: Definition) => boolean;
}

/** All schemas of an API router, in their current shape. Each stands once in each form. */
export class SchemaGraph {
  readonly isChanged: (definition: Definition) => boolean;
  readonly #reading: ReadingOptions;
  readonly #byRef = new Map<unknown, Definition>();
  readonly #links = new Map<string, Definition>();
  readonly #readers = new Map<Form, SourceReader>();
  readonly #references = new WeakMap<JsonSchema, readonly Definition[]>();

  constructor({ isChanged = () => false, ...reading }: GraphOptions = {}) {
    this.isChanged = isChanged;
    this.#reading = reading;
  }

  /** A class, a Standard Schema or a JSON Schema, or a list of one. The result must not be changed. */
  describe(source: unknown, form: Form, report: Report, options = NO_OPTIONS): JsonSchema {
    const reader = cached(
      this.#readers,
      form,
      () =>
        new SourceReader({
          ...this.#reading,
          direction: form === 'output' ? 'output' : 'input',
          describe: (inner, reportGap) => this.describe(inner, form, reportGap),
          define: (facts, read) => this.define({ ...facts, form }, read),
        }),
    );
    return reader.read(source, report, options);
  }

  define(facts: DefinitionFacts, read: (report: Report) => JsonSchema): Definition {
    const definition = new Definition(this.#byRef.size, facts, read);
    this.#byRef.set(definition.reference.$ref, definition);
    return definition;
  }

  /** What the schema's own `$ref` points to. */
  targetOf({ $ref }: JsonSchema): Definition | undefined {
    return $ref === undefined ? undefined : this.#byRef.get($ref);
  }

  /**
   * Makes a `$ref` that the app has written to a component point to the schema of that name. It is
   * looked up on first use, since a later route may bring it.
   */
  linkByName(schema: JsonSchema, form: Form): JsonSchema {
    const { $ref } = schema;
    const name = typeof $ref === 'string' ? BY_NAME.exec($ref)?.[1] : undefined;
    if (name === undefined) return schema;
    const find = (report: Report): JsonSchema => {
      const named = this.#named(name);
      const inForm = (wanted: Form): Definition | undefined =>
        named.find((each) => each.form === wanted);
      const target = inForm(form) ?? (form === 'input' ? inForm('patch') : undefined) ?? named[0];
      if (!target) report(`The $ref ${String($ref)} points to no schema of this API.`);
      return target?.reference ?? {};
    };
    const link = cached(this.#links, `${form} ${name}`, () =>
      this.define({ form, sources: [] }, find),
    );
    return { ...schema, ...link.reference };
  }

  /** The definitions that a schema refers to itself, in the order that they stand in it. */
  referencesIn(root: JsonSchema): readonly Definition[] {
    return cached(this.#references, root, () => {
      const found: Definition[] = [];
      const visit = (schema: JsonSchema): JsonSchema => {
        const target = this.targetOf(schema);
        if (target) found.push(target);
        return mapSubschemas(schema, visit, visit);
      };
      visit(root);
      return found;
    });
  }

  #named(name: string): Definition[] {
    const named: Definition[] = [];
    // Reading a body adds the definitions that it refers to, which this loop then meets.
    for (const definition of this.#byRef.values()) {
      if (definition.sources.length > 0) this.referencesIn(definition.body);
      if (definition.name === name) named.push(definition);
    }
    return named;
  }
}
