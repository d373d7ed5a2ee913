import { isDeepStrictEqual } from 'node:util';
import type { FieldPath } from '../changes/fields';
import { ConfigError, show } from '../errors/config-error';
import type { Definition } from '../schemas/definition';
import { isObjectSchema, objectsAt } from '../schemas/edit-objects';
import type { SchemaView } from '../schemas/view';
import { isZodSchema } from '../schemas/zod-reader';
import type { JsonSchema } from '../support/openapi-types';
import { isRecord, unique } from '../support/values';
import type { ValidationOptions } from '../validation/options';
import { isStandardSchema } from '../validation/schema';
import type { Declaration, SchemaOrName } from './changes-to';
import { layoutOf } from './layout';

/** Some schemas, as the app has listed them. */
export interface Selection {
  readonly names: readonly string[];
  /** What the schemas that are no names stand for, without their wrappers. */
  readonly definitions: readonly Definition[];
}

/** What one `changesTo()` is about, in one API router. */
export class Subject {
  readonly declaration: Declaration;
  readonly listed: Selection;
  readonly except: Selection;
  /** For people. */
  readonly label: string;

  constructor(declaration: Declaration, view: SchemaView, validation: ValidationOptions) {
    const select = (schemas: readonly SchemaOrName[]): Selection => ({
      names: schemas.filter((schema) => typeof schema === 'string'),
      definitions: schemas.flatMap((schema) =>
        typeof schema === 'string' ? [] : definitionsOf(schema, view, validation),
      ),
    });
    this.declaration = declaration;
    this.listed = select(declaration.listed);
    this.except = select(declaration.except);
    const labels = this.listed.definitions.map((definition) => labelOf(view, definition.reference));
    this.label = unique([...this.listed.names, ...labels]).join(', ');
  }

  /** Whether both are known to concern the same objects. */
  overlaps(other: Subject): boolean {
    const { listed, tag } = this.declaration;
    return (
      listed.some((schema) => other.declaration.listed.includes(schema)) ||
      (tag !== undefined && isDeepStrictEqual(tag, other.declaration.tag))
    );
  }

  toString(): string {
    return `changesTo(${this.label})`;
  }
}

export function hasField(view: SchemaView, { reference }: Definition, field: FieldPath): boolean {
  return objectsAt(view, reference, field.slice(0, -1), { entersLists: false }).some(
    ({ properties = {} }) => Object.hasOwn(properties, field.at(-1) ?? ''),
  );
}

/** A schema's name, or else its first fields. */
export function labelOf(view: SchemaView, schema: JsonSchema): string {
  const names = view.chainOf(schema).flatMap(({ name, copyOf }) => name ?? copyOf ?? []);
  const { title, items } = view.resolve(schema);
  const name = names[0] ?? title;
  if (typeof name === 'string') return name;
  if (isRecord(items)) return `a list of ${labelOf(view, view.resolve(items).items ? {} : items)}`;
  const objects = objectsAt(view, schema, [], { entersLists: false });
  const fields = unique(objects.flatMap(({ properties = {} }) => Object.keys(properties)));
  if (fields.length === 0) return 'a schema without fields';
  return `{ ${[...fields.slice(0, 4), ...(fields.length > 4 ? ['…'] : [])].join(', ')} }`;
}

/** The object schemas behind wrappers, lists and unions, in both forms. */
function definitionsOf(
  source: object,
  view: SchemaView,
  validation: ValidationOptions,
): Definition[] {
  const { graph } = view;
  const gaps: string[] = [];
  const found: Definition[] = [];
  const pending = new Set(
    (['output', 'input'] as const).map((form) =>
      layoutOf(
        graph,
        graph.describe(source, form, (gap) => gaps.push(gap), form === 'input' ? validation : {}),
      ),
    ),
  );
  for (const { target, unions, otherItems } of pending) {
    const body = target && view.resolve(target.reference);
    const isObject = body && (isObjectSchema(body) || body.allOf !== undefined);
    if (isObject && target.sources.length > 0) found.push(target);
    else if (target) pending.add(layoutOf(graph, target.body));
    for (const inner of [...unions.flat(), otherItems]) if (inner) pending.add(inner);
  }

  const vendor = isStandardSchema(source) ? source['~standard'].vendor : undefined;
  // Another library does not tell which schema made a part of its JSON Schema.
  const isTraceable = vendor === undefined || vendor === 'valibot' || '_zod' in source;
  if (isTraceable && found.length > 0) return found;
  let cause = gaps[0] ?? 'It describes no object with fields.';
  if (!isTraceable) cause = `A ${vendor} schema cannot be recognized inside another.`;
  if (vendor === 'zod' && !isZodSchema(source))
    cause =
      "Zod Mini and Zod 3 offer no JSON Schema, so import z from 'zod' in its newest version.";
  throw new ConfigError(
    'change_field_unknown',
    `changesTo() cannot read the fields of ${vendor ? `a ${vendor} schema` : show(source)}. ${cause} List an object schema of Zod 4 or Valibot, a class or a JSON Schema, or use a name with the option tag.`,
  );
}
