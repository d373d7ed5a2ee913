import type { FieldPath } from '../changes/fields';
import { ConfigError } from '../errors/config-error';
import type { Definition } from '../schemas/definition';
import type { SchemaView } from '../schemas/view';
import { type Class, isConstructor, lineage, nameOf } from '../support/classes';
import { cached, groupBy, isRecord } from '../support/values';
import { propertiesOf } from '../validation/class-properties';
import { identitiesOf, type Roster } from './roster';
import type { SchemaChange } from './schema-change';
import { hasField, labelOf, type Subject } from './subject';

/** What a schema has in common with those that it was made from, or that were made from it. */
interface Trait {
  /** A field's own schema, or a class. */
  readonly token: object;
  readonly field: string | undefined;
}

/** Refuses a schema that is related to a subject and has a changed field, but would not change. */
export function checkRelated(
  view: SchemaView,
  roster: Roster,
  changes: readonly SchemaChange[],
  places: ReadonlyMap<Definition, string>,
): void {
  const bySubject = groupBy(changes, ({ subject }) => subject);
  const owners = new Map<object, { subject: Subject; field: string | undefined }[]>();
  for (const subject of bySubject.keys()) {
    for (const { token, field } of roster.definitionsOf(subject.listed).flatMap(traitsOf))
      cached(owners, token, () => []).push({ subject, field });
  }

  for (const [definition, place] of places) {
    if (definition.isCopy) continue;
    for (const { token, field } of traitsOf(definition)) {
      for (const { subject, field: theirs } of owners.get(token) ?? []) {
        if (field !== theirs || roster.subjectsOf(definition).has(subject)) continue;
        const changed = bySubject
          .get(subject)
          ?.flatMap(({ change }) => change.edit.newFields)
          .find((path) => hasField(view, definition, path) && isInherited(path, definition, token));
        if (!changed || isExcepted(definition, roster.definitionsOf(subject.except), token))
          continue;
        const label = labelOf(view, definition.reference);
        const link = isConstructor(token)
          ? `${definition.sources.includes(token) ? 'is a parent class of' : `shares the parent class ${nameOf(token)} with`} ${subject.label}`
          : `uses the same schema for ${String(field)} as ${subject.label}, as after .partial(), .pick() or a spread`;
        throw new ConfigError(
          'change_schema_related',
          `The schema ${label} in ${place} has the field ${changed.join('.')}, which ${String(subject)} changes, but it is not listed there. It seems related, since it ${link}. If it has changed too, add it to the list. If not, add it to the option except.`,
        );
      }
    }
  }
}

/** Two classes with one parent are related only by the fields of that parent. */
function isInherited([name]: FieldPath, { sources }: Definition, token: object): boolean {
  if (!isConstructor(token) || sources.includes(token)) return true;
  return propertiesOf(token, {}).some((property) => property.name === name);
}

/** A parent class in the list speaks for its other subclasses. */
function isExcepted(
  definition: Definition,
  excepted: readonly Definition[],
  token: object,
): boolean {
  const identities = [...identitiesOf(definition), token];
  return excepted.some(({ sources }) => sources.some((source) => identities.includes(source)));
}

const traits = new WeakMap<object, readonly Trait[]>();

function traitsOf({ sources }: Definition): Trait[] {
  return sources.flatMap((source) =>
    cached(traits, source, () => (isConstructor(source) ? ancestryOf(source) : fieldsOf(source))),
  );
}

function ancestryOf(type: Class): Trait[] {
  return lineage(type).map((token) => ({ token, field: undefined }));
}

/** The members by which Zod, Valibot and JSON Schema hold an object's fields and a wrapped schema. */
interface Internals {
  readonly _zod?: { readonly def: { type?: string; shape?: object; innerType?: object } };
  readonly type?: unknown;
  readonly entries?: object;
  readonly wrapped?: object;
  readonly properties?: object;
}

function fieldsOf(source: Internals): Trait[] {
  const fields = source._zod?.def.shape ?? source.entries ?? source.properties ?? {};
  return Object.entries(fields).flatMap(([field, schema]) =>
    isRecord(schema) ? { token: withoutOptional(schema), field } : [],
  );
}

/** `partial()` and `required()` wrap each field. */
function withoutOptional(schema: Internals): object {
  const type = schema._zod?.def.type ?? schema.type;
  const inner = schema._zod?.def.innerType ?? schema.wrapped;
  return inner && /^(?:non_?)?optional$/.test(String(type)) ? withoutOptional(inner) : schema;
}
