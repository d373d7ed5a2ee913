import { isDeepStrictEqual } from 'node:util';
import type { JsonSchema } from '../support/openapi-types';
import { isList, isRecord, unique } from '../support/values';
import { type Alternative, alternativesOf, fixedValuesOf, target } from './alternatives';
import { compareKeywords } from './compare-keywords';
import type { Difference } from './contract';

type Impact = Difference['impact'];

/** The pairs of schemas that have been compared, so that recursion ends. */
type Seen = Map<object, Set<object>>;

/**
 * How a schema has changed. A request's must still accept all that it did; a response's must
 * still give all that it did, in the same types. `subject` names it in the messages.
 */
export function compareSchemas(
  before: JsonSchema,
  after: JsonSchema,
  side: 'request' | 'response',
  subject: string,
): Difference[] {
  if (isDeepStrictEqual(before, after)) return [];
  const found = new Comparison(before, after, side === 'request', subject).values(
    before,
    after,
    '',
    new Map(),
  );
  return [...new Map(found.map((difference) => [difference.message, difference])).values()];
}

class Comparison {
  readonly #oldRoot: JsonSchema;
  readonly #newRoot: JsonSchema;
  readonly #isRequest: boolean;
  readonly #subject: string;

  constructor(oldRoot: JsonSchema, newRoot: JsonSchema, isRequest: boolean, subject: string) {
    this.#oldRoot = oldRoot;
    this.#newRoot = newRoot;
    this.#isRequest = isRequest;
    this.#subject = subject;
  }

  values(before: unknown, after: unknown, path: string, seen: Seen): Difference[] {
    if (isRecord(before) && isRecord(after) && !this.#isNewPair(before, after, seen)) return [];
    const old = alternativesOf(before, this.#oldRoot);
    const current = alternativesOf(after, this.#newRoot);

    // Each kind of value that the sender may send needs its counterpart at the receiver.
    const [sent, accepted] = this.#isRequest ? [old, current] : [current, old];
    const counterparts = sent.map((each) =>
      accepted.filter((candidate) => accepts(candidate, each)),
    );
    const inner = sent.flatMap((each, at) =>
      this.#closest(each, counterparts[at] ?? [], path, seen),
    );

    const [oldTypes, newTypes] = [typesOf(old), typesOf(current)];
    if (oldTypes === newTypes) return inner;
    const isOnlyNull = !current.some(isNotNull) && old.some(isNotNull);
    const isBroken = isOnlyNull || counterparts.some((found) => found.length === 0);
    const text =
      typesOf(current.filter(isNotNull)) === oldTypes
        ? 'can now be null'
        : `is now ${newTypes}, was ${oldTypes}`;
    return [this.#note(isBroken ? 'breaking' : 'compatible', path, text), ...inner];
  }

  #isNewPair(before: JsonSchema, after: JsonSchema, seen: Seen): boolean {
    const resolved = (schema: JsonSchema, root: JsonSchema): object =>
      Object.keys(schema).length === 1 ? target(schema, root) : schema;
    const [old, current] = [resolved(before, this.#oldRoot), resolved(after, this.#newRoot)];
    if (seen.get(old)?.has(current)) return false;
    seen.set(old, new Set(seen.get(old)).add(current));
    return true;
  }

  /** In a union, the differences to the member that is most alike. */
  #closest(
    sent: Alternative,
    candidates: readonly Alternative[],
    path: string,
    seen: Seen,
  ): Difference[] {
    const sameTag = candidates.filter((candidate) => !this.#haveOtherTags(sent, candidate));
    const trials = (sameTag.length > 0 ? sameTag : candidates).map((candidate) => {
      const [old, current] = this.#isRequest ? [sent, candidate] : [candidate, sent];
      const differences = this.#ofOneType(
        old,
        current,
        path,
        candidates.length > 1 ? new Map(seen) : seen,
      );
      return {
        differences,
        breaks: differences.filter(({ impact }) => impact === 'breaking').length,
      };
    });
    return (
      trials.sort((a, b) => a.breaks - b.breaks || a.differences.length - b.differences.length)[0]
        ?.differences ?? []
    );
  }

  /** Whether a field, such as `kind`, has fixed values in both, and none in common. */
  #haveOtherTags(sent: Alternative, accepted: Alternative): boolean {
    const roots = [this.#oldRoot, this.#newRoot];
    const [sentRoot = {}, acceptedRoot = {}] = this.#isRequest ? roots : roots.reverse();
    return Object.entries(sent.properties ?? {}).some(([name, schema]) => {
      const ours = fixedValuesOf(schema, sentRoot);
      const theirs = fixedValuesOf(accepted.properties?.[name], acceptedRoot);
      return ours && theirs && !ours.some((value) => theirs.includes(value));
    });
  }

  #ofOneType(old: Alternative, current: Alternative, path: string, seen: Seen): Difference[] {
    if (old.type !== current.type && (old.type === 'any' || current.type === 'any')) return [];
    const keywords = compareKeywords(old, current).map(({ keyword, isStricter, text }) => {
      // To a client that reads it, another format is another type.
      const isBreaking = this.#isRequest
        ? isStricter
        : keyword === 'format' && old.format !== undefined;
      return this.#note(isBreaking ? 'breaking' : 'compatible', path, text);
    });
    if (old.type === 'object') return [...keywords, ...this.#fields(old, current, path, seen)];
    return old.type === 'array'
      ? [...keywords, ...this.#items(old, current, path, seen)]
      : keywords;
  }

  #items(old: Alternative, current: Alternative, path: string, seen: Seen): Difference[] {
    const tuple = ({ prefixItems }: Alternative): readonly unknown[] =>
      isList(prefixItems) ? prefixItems : [];
    if (!this.#isRequest && tuple(current).length < tuple(old).length)
      return [this.#note('breaking', path, 'has fewer items')];
    const fixed = Array.from(
      { length: Math.max(tuple(old).length, tuple(current).length) },
      (_, at) =>
        this.values(
          tuple(old)[at] ?? old.items,
          tuple(current)[at] ?? current.items,
          `${path}[${String(at)}]`,
          seen,
        ),
    );
    return [...fixed.flat(), ...this.values(old.items, current.items, `${path}[]`, seen)];
  }

  #fields(old: Alternative, current: Alternative, path: string, seen: Seen): Difference[] {
    const [before, after] = [fieldsOf(old), fieldsOf(current)];
    const isClosed = current.additionalProperties === false;
    const differences = unique([...before.keys(), ...after.keys()]).flatMap((name) => {
      const here = path ? `${path}.${name}` : name;
      const [was, is] = [before.get(name), after.get(name)];
      if (!is)
        return this.#note(this.#isRequest && !isClosed ? 'dropped' : 'breaking', here, 'is gone');
      if (!was) {
        const isDemanded = this.#isRequest && is.required;
        return isDemanded
          ? this.#note('breaking', here, 'is new and required')
          : this.#note('compatible', here, 'is new');
      }
      const inner = this.values(was.schema, is.schema, here, seen);
      if (was.required === is.required) return inner;
      const impact = is.required === this.#isRequest ? 'breaking' : 'compatible';
      return [
        this.#note(impact, here, is.required ? 'is now required' : 'is now optional'),
        ...inner,
      ];
    });

    if (this.#isRequest && isClosed && old.additionalProperties !== false) {
      differences.push(this.#note('breaking', path, 'now refuses unknown fields'));
    } else if (!isClosed && old.additionalProperties !== false) {
      differences.push(
        ...this.values(
          old.additionalProperties,
          current.additionalProperties,
          path ? `${path}.*` : '*',
          seen,
        ),
      );
    }
    return differences;
  }

  #note(impact: Impact, path: string, text: string): Difference {
    return { impact, message: `${this.#subject}${path && `: field ${path}`} ${text}` };
  }
}

function fieldsOf({
  properties = {},
  required = [],
}: Alternative): Map<string, { schema: unknown; required: boolean }> {
  const schemas = new Map(Object.entries(properties));
  return new Map(
    unique([...schemas.keys(), ...required]).map((name) => [
      name,
      { schema: schemas.get(name), required: required.includes(name) },
    ]),
  );
}

function accepts(receiver: Alternative, sent: Alternative): boolean {
  const { type } = receiver;
  return type === sent.type || type === 'any' || (type === 'number' && sent.type === 'integer');
}

function isNotNull({ type }: Alternative): boolean {
  return type !== 'null';
}

function typesOf(alternatives: readonly Alternative[]): string {
  return (
    unique(alternatives.map(({ type }) => type))
      .sort()
      .join(' or ') || 'nothing'
  );
}
