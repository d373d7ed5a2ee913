import type { JsonSchema } from '../support/openapi-types';
import { shadow } from '../support/properties';
import { cached, isRecord, omit } from '../support/values';
import { isStandardSchema, type StandardSchema } from '../validation/schema';
import { isComputed } from './defaults';
import type { Definer, Definition, Report } from './definition';
import { Conversion, JsonDocument } from './json-reader';
import { convert, convertersOf } from './standard-reader';

/** The part of a Zod 4 schema that is read here, https://zod.dev/packages/core */
export interface ZodSchema extends StandardSchema {
  readonly _zod: {
    readonly def: Readonly<Record<string, unknown>> & { readonly type: string };
    /** What `.describe()`, `.meta()` or `.refine()` was called on. */
    readonly parent?: ZodSchema;
    readonly innerType?: unknown;
  };
  meta?(): Record<string, unknown> | undefined;
}

const INNER_SCHEMAS = [
  ...['innerType', 'in', 'out', 'options', 'left', 'right'],
  ...['element', 'items', 'rest', 'valueType', 'catchall'],
];

/** The type of a boundary while `skipping` hides it. */
const SKIPPED = 'skipped';

export function isZodSchema(value: unknown): value is ZodSchema {
  return isStandardSchema(value) && '_zod' in value && convertersOf(value) !== undefined;
}

/**
 * Reads Zod schemas one object at a time. Zod would convert all that a schema reaches, and again
 * for each route, which takes quadratic time where most schemas reach each other.
 */
export class ZodReader {
  readonly #definer: Definer;
  readonly #definitions = new Map<ZodSchema, Definition>();

  constructor(definer: Definer) {
    this.#definer = definer;
  }

  read(schema: ZodSchema, report: Report): JsonSchema {
    const standsAlone = isBoundary(schema) || idOf(schema) !== undefined;
    return standsAlone ? this.#define(schema).reference : this.#convert(schema, report);
  }

  #define(schema: ZodSchema): Definition {
    return cached(this.#definitions, schema, () => {
      const [, ...ancestors] = lineageOf(schema);
      const original = ancestors.at(-1) ?? schema;
      return this.#definer.define({ name: idOf(schema), sources: [original] }, (report) => {
        if (original === schema || !isBoundary(schema)) return this.#convert(schema, report);
        // Such a copy differs by its annotations alone.
        const named = ancestors.find((ancestor) => idOf(ancestor) !== undefined);
        if (named) return { ...this.#define(named).reference, ...annotationsOf(schema, named) };
        const { body, gaps } = this.#define(original);
        gaps.forEach(report);
        return { ...body, ...annotationsOf(schema, original) };
      });
    });
  }

  #convert(root: ZodSchema, report: Report): JsonSchema {
    const conversion = new Conversion();
    const { boundaries, merged } = partsOf(root);
    const link = (pointer: string, schema: ZodSchema): void => {
      conversion.links.set(pointer, this.#define(schema));
    };
    const override = (made: { zodSchema: ZodSchema; jsonSchema: JsonSchema }): void => {
      const { zodSchema: schema, jsonSchema } = made;
      const id = idOf(schema);
      if (id !== undefined) link(pointerTo(id), schema);
      if (hasComputedDefault(schema)) delete jsonSchema.default;
      // `.readonly()` freezes a value. In OpenAPI, `readOnly` means that a request leaves it out.
      if (this.#definer.direction === 'input' && isFrozen(schema)) delete jsonSchema.readOnly;
      if (schema === root || !isBoundary(schema) || !isZodSchema(schema)) return;
      if (merged.has(schema)) {
        conversion.mark(jsonSchema, lineageOf(schema).at(-1) ?? schema);
        return;
      }
      const { reference } = this.#define(schema);
      for (const keyword of Object.keys(jsonSchema)) Reflect.deleteProperty(jsonSchema, keyword);
      Object.assign(jsonSchema, reference);
      link(reference.$ref, schema);
    };
    const json = skipping(boundaries, () =>
      convert(root, this.#definer.direction, { override }, report),
    );

    if (isBoundary(root)) link('#', root);
    const id = idOf(root);
    const named =
      id !== undefined && json.$ref === pointerTo(id) && isRecord(json.$defs) && json.$defs[id];
    const body = isRecord(named) ? named : json;
    const document = new JsonDocument(json, this.#definer, { conversion });
    const isMerged = conversion.sourcesOf(body).length > 0;
    return isMerged ? document.read(body, report) : document.readBody(body, report);
  }
}

/** What has fields that a change may name, or can close a cycle. */
function isBoundary({ _zod: { def } }: ZodSchema): boolean {
  return ['object', 'intersection', 'lazy', SKIPPED].includes(def.type);
}

function hasComputedDefault({ _zod: { def } }: ZodSchema): boolean {
  return 'defaultValue' in def && isComputed(def.defaultValue, def.defaultValue);
}

/** Whether `readOnly` comes from `.readonly()`, also under a wrapper, and not from `.meta()`. */
function isFrozen(schema: ZodSchema): boolean {
  const layers = [schema];
  for (const { _zod } of layers) {
    const inner = _zod.def.innerType ?? _zod.def.in;
    if (isZodSchema(inner)) layers.push(inner);
  }
  return (
    layers.some(({ _zod }) => _zod.def.type === 'readonly') &&
    layers.every((each) => each.meta?.()?.readOnly === undefined)
  );
}

function idOf(schema: ZodSchema): string | undefined {
  const id = schema.meta?.()?.id;
  return typeof id === 'string' ? id : undefined;
}

function pointerTo(id: string): string {
  return `#/$defs/${id.replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

/** A schema, and those that it is an annotated copy of, nearest first. */
function lineageOf(schema: ZodSchema): ZodSchema[] {
  const { parent } = schema._zod;
  return parent ? [schema, ...lineageOf(parent)] : [schema];
}

function annotationsOf(schema: ZodSchema, ancestor: ZodSchema): JsonSchema {
  const [own = {}, inherited = {}] = [schema.meta?.(), ancestor.meta?.()];
  return omit(own, ['id', ...Object.keys(own).filter((key) => own[key] === inherited[key])]);
}

/**
 * The boundaries nearest to `root`. The unnamed objects of an intersection are none, since Zod has
 * to see them in order to merge them.
 */
function partsOf(root: ZodSchema): Record<'boundaries' | 'merged', Set<ZodSchema>> {
  const boundaries = new Set<ZodSchema>();
  const merged = new Set<ZodSchema>();
  const enter = ({ _zod }: ZodSchema, isMerged: boolean): void => {
    const { def } = _zod;
    const inner = def.type === 'lazy' ? [_zod.innerType] : INNER_SCHEMAS.flatMap((key) => def[key]);
    for (const schema of inner) visit(schema, isMerged || def.type === 'intersection');
    for (const field of Object.values(def.shape ?? {})) visit(field, false);
  };
  const visit = (schema: unknown, isMerged: boolean): void => {
    if (!isZodSchema(schema) || merged.has(schema)) return;
    if (isBoundary(schema)) {
      const lineage = lineageOf(schema);
      const canMerge = isMerged && lineage.every((each) => idOf(each) === undefined);
      for (const each of lineage) (canMerge ? merged : boundaries).add(each);
      if (!canMerge) return;
    }
    enter(schema, isMerged);
  };
  enter(root, false);
  for (const schema of [root, ...merged]) boundaries.delete(schema);
  return { boundaries, merged };
}

/**
 * Keeps Zod from converting what `override` will replace, and from searching all that lies behind
 * it for a transform. This only saves time.
 */
function skipping(schemas: ReadonlySet<ZodSchema>, work: () => JsonSchema): JsonSchema {
  const processJSONSchema = (_context: unknown, json: JsonSchema): void => {
    json.$ref = '#';
  };
  const restorers = [...schemas].map(({ _zod }) => {
    const def: unknown = Object.create(_zod.def, { type: { value: SKIPPED } });
    return shadow(_zod, { processJSONSchema, def });
  });
  try {
    return work();
  } finally {
    for (const restore of restorers) restore();
  }
}
