import { type Class, isConstructor, nameOf } from '../support/classes';
import type { JsonSchema } from '../support/openapi-types';
import { cached, isList, isRecord } from '../support/values';
import type { ValidationOptions } from '../validation/options';
import { isStandardSchema } from '../validation/schema';
import { BUILT_IN_SCHEMAS, classToJsonSchema } from './classes/class-schema';
import type { Definer, Report } from './definition';
import { JsonReader } from './json-reader';
import { readStandard } from './standard-reader';
import { isValibotSchema, ValibotReader } from './valibot-reader';
import { isZodSchema, ZodReader } from './zod-reader';

interface Reading {
  readonly schema: JsonSchema;
  readonly gaps: readonly string[];
}

/** Reads the app's classes, Standard Schemas and JSON Schemas in one form, each once. */
export class SourceReader {
  readonly #definer: Definer;
  readonly #json: JsonReader;
  readonly #valibot: ValibotReader;
  readonly #zod: ZodReader;
  readonly #readings = new Map<object, Reading>();
  /** A class differs by the options that it is validated with. */
  readonly #classes = new Map<string, Map<Class, JsonSchema>>();

  constructor(definer: Definer) {
    this.#definer = definer;
    this.#json = new JsonReader(definer);
    this.#valibot = new ValibotReader(definer);
    this.#zod = new ZodReader(definer);
  }

  read(source: unknown, report: Report, options: ValidationOptions): JsonSchema {
    if (isList(source)) return { type: 'array', items: this.read(source[0], report, options) };
    if (isStandardSchema(source) || isRecord(source)) {
      const { schema, gaps } = cached(this.#readings, source, () => this.#readSchema(source));
      for (const gap of gaps) report(gap);
      return schema;
    }
    const builtIn = BUILT_IN_SCHEMAS.get(source);
    if (builtIn) return builtIn;
    if (source !== Object && isConstructor(source)) return this.#readClass(source, options);
    report('A value has no declared type.');
    return {};
  }

  #readSchema(source: object): Reading {
    const gaps: string[] = [];
    const report: Report = (gap) => gaps.push(gap);
    if (isZodSchema(source)) return { schema: this.#zod.read(source, report), gaps };
    if (isStandardSchema(source)) {
      const schema = isValibotSchema(source)
        ? this.#valibot.read(source, report)
        : readStandard(source, this.#definer, report);
      return { schema, gaps };
    }
    return { schema: this.#json.read(source as JsonSchema, report), gaps };
  }

  #readClass(type: Class, options: ValidationOptions): JsonSchema {
    const known = cached(this.#classes, JSON.stringify(options), () => new Map());
    const read = (report: Report): JsonSchema =>
      classToJsonSchema(type, {
        direction: this.#definer.direction,
        options,
        followsTypes: this.#definer.followsTypes === true,
        report,
        describe: (nested, ownOptions) => this.read(nested, report, ownOptions),
      });
    return cached(
      known,
      type,
      () => this.#definer.define({ name: nameOf(type), sources: [type] }, read).reference,
    );
  }
}
