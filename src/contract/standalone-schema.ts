import { COMPONENT_PREFIX } from '../schemas/components';
import { mapSubschemas } from '../schemas/subschemas';
import type { JsonSchema } from '../support/openapi-types';
import { compareText, isList } from '../support/values';

const PROSE = /^(?:x-.*|title|description|examples?|default|deprecated|externalDocs|\$comment)$/;
const SETS = ['required', 'enum', 'type'];

export const LOCAL_PREFIX = '#/$defs/';

/**
 * A schema with its definitions inside it, numbered in the order that they are met. A renamed
 * class, a reworded description or reordered fields thus leave it the same.
 */
export function standalone(
  root: JsonSchema,
  schemas: Readonly<Record<string, JsonSchema>>,
): JsonSchema {
  const resolve = ({ $ref, ...own }: JsonSchema): JsonSchema =>
    $ref === undefined
      ? own
      : { ...resolve(schemas[$ref.slice(COMPONENT_PREFIX.length)] ?? {}), ...own };
  const numbers = new Map<string, string>();
  const $defs: Record<string, JsonSchema> = {};

  const visit = (schema: JsonSchema): JsonSchema => {
    const own = mapSubschemas(bare(schema), visit);
    return schema.$ref === undefined ? own : { ...own, $ref: LOCAL_PREFIX + numberOf(schema.$ref) };
  };
  const numberOf = ($ref: string): string => {
    let number = numbers.get($ref);
    if (number === undefined) {
      numbers.set($ref, (number = String(numbers.size + 1)));
      $defs[number] = visit(resolve({ $ref }));
    }
    return number;
  };
  const schema = visit(resolve(root));
  // As the lock file will hold it.
  return JSON.parse(JSON.stringify(numbers.size > 0 ? { ...schema, $defs } : schema)) as JsonSchema;
}

function bare(schema: JsonSchema): JsonSchema {
  const entries = Object.entries(schema).flatMap(([keyword, value]) => {
    if (PROSE.test(keyword) || value === undefined) return [];
    if (keyword === 'properties') return [[keyword, sortKeys(value as object)] as const];
    if (!SETS.includes(keyword) || !isList(value)) return [[keyword, value] as const];
    return keyword === 'required' && value.length === 0
      ? []
      : [[keyword, value.toSorted(byJson)] as const];
  });
  return sortKeys(Object.fromEntries(entries));
}

export function sortKeys<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).sort(([a], [b]) => compareText(a, b))) as T;
}

function byJson(a: unknown, b: unknown): number {
  return compareText(JSON.stringify(a), JSON.stringify(b));
}
