import { isDeepStrictEqual } from 'node:util';
import type { SchemaView } from '../schemas/view';
import type { JsonSchema } from '../support/openapi-types';
import { isRecord, omit } from '../support/values';
import { areDistinct, areExclusive, type Reader, type Variant, variantsOf } from './variants';

/** For each member of a union, what it allows. */
type Members = readonly (readonly Variant[])[];

/**
 * Corrects what a union says of members that changes have edited. A `oneOf` becomes an `anyOf` if
 * a value may now fit two of them, and a `discriminator` goes if its field or values have changed.
 */
export function withOldUnion(view: SchemaView, schema: JsonSchema): JsonSchema {
  const { oneOf, anyOf, allOf = [], discriminator } = schema;
  const members = oneOf ?? (discriminator === undefined ? undefined : anyOf);
  if (!members) return schema;
  const unchanged: Reader = {
    graph: view.graph,
    resolve: (each) => view.resolve(each),
    bodyOf: ({ original }) => original.body,
  };
  const current = members.map((member) => variantsOf(unchanged, member));
  const old = members.map((member) => variantsOf(view, member));
  if (isDeepStrictEqual(current, old)) return schema;

  const field = isRecord(discriminator) ? String(discriminator.propertyName) : '';
  const own = isDeepStrictEqual(tagsOf(current, field), tagsOf(old, field))
    ? schema
    : omit(schema, ['discriminator']);
  if (!oneOf || !hasNewOverlap(current, old)) return own;
  const loose = { anyOf: oneOf };
  return { ...omit(own, ['oneOf']), ...(anyOf ? { allOf: [...allOf, loose] } : loose) };
}

function tagsOf(members: Members, field: string): unknown[] {
  return members
    .flat()
    .map(({ declared, constants }) => [declared.has(field), constants.get(field)]);
}

function hasNewOverlap(current: Members, old: Members): boolean {
  return [areDistinct, areExclusive].some((areApart) => {
    const holds = (members: Members, a: number, b: number): boolean =>
      areApart(members[a] ?? [], members[b] ?? []);
    return old.some((_, a) =>
      old.some((_, b) => a < b && holds(current, a, b) && !holds(old, a, b)),
    );
  });
}
