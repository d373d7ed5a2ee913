import { type Class, isConstructor, nameOf } from '../../support/classes';
import type { JsonSchema } from '../../support/openapi-types';
import { cached, isList, isRecord } from '../../support/values';
import type { ValidationOptions } from '../../validation/options';
import { isStandardSchema } from '../../validation/schema';
import { BUILT_IN_SCHEMAS, classToJsonSchema } from './class-schema';
import { Definitions } from './definitions';
import { adoptJsonSchema, type Direction, type Report, standardToJsonSchema } from './json-schema';

interface Described {
  schema: () => JsonSchema;
  readonly gaps: Set<string>;
}

const NO_OPTIONS: ValidationOptions = {};

/** Turns classes, Standard Schemas and JSON Schemas into JSON Schema, each once. */
export class SchemaCatalog {
  readonly definitions = new Definitions();
  readonly #outputs = new Map<unknown, Described>();
  readonly #inputs = new Map<string, Map<unknown, Described>>();

  /** The result is shared, and must not be changed. */
  describe(
    source: unknown,
    direction: Direction,
    report: Report,
    options = NO_OPTIONS,
  ): JsonSchema {
    if (isList(source))
      return { type: 'array', items: this.describe(source[0], direction, report, options) };

    const known =
      direction === 'output'
        ? this.#outputs
        : cached(this.#inputs, JSON.stringify(options), () => new Map());
    let described = known.get(source);
    if (!described) {
      described = { schema: () => ({}), gaps: new Set() };
      known.set(source, described);
      const schema = this.#convert(source, direction, options, described);
      described.schema = () => schema;
    }
    for (const gap of described.gaps) report(gap);
    return described.schema();
  }

  #convert(
    source: unknown,
    direction: Direction,
    options: ValidationOptions,
    described: Described,
  ): JsonSchema {
    const report: Report = (gap) => described.gaps.add(gap);
    const adopt = (schema: JsonSchema): JsonSchema =>
      adoptJsonSchema(schema, this.definitions, report);
    if (isStandardSchema(source)) return adopt(standardToJsonSchema(source, direction, report));
    if (isRecord(source)) return adopt(source);

    const builtIn = BUILT_IN_SCHEMAS.get(source);
    if (builtIn) return builtIn;
    if (source === Object || !isConstructor(source)) {
      report('A value has no declared type.');
      return {};
    }
    const type: Class = source;
    return this.definitions.define(nameOf(type), (self) => {
      // For a class that contains itself.
      described.schema = self;
      const describe = (nested: unknown): JsonSchema =>
        this.describe(nested, direction, report, options);
      return classToJsonSchema(type, { direction, options, describe, report });
    });
  }
}
