import { isDeepStrictEqual } from 'node:util';
import { cached } from '../../support/values';
import type { Mode } from './question';
import { isSame } from './sameness';
import { isNoUnion, Shape } from './shape';
import { shapesOf } from './shapes-of';
import { clashingTags, tagsOf } from './values';

const MAX_DEPTH = 3;
const MAX_PATHS = 300;
const MAX_OPTIONS = 16;
const MAX_SPLIT = 64;

const knownPaths = new WeakMap<Shape, ReadonlySet<string>>();

/**
 * The members of a union that one member of the other union may have become, the likeliest first.
 * A member with fewer of its fields is none of them: there, a changed field would pass as a new one.
 */
export function counterpartsOf(sent: Shape, members: readonly Shape[], mode: Mode): Shape[] {
  const tagged = sent.type === 'object' ? withSameTags(sent, members, mode) : [...members];
  if (tagged.length <= 1) return tagged;
  const twin =
    tagged.find((member) => isSameShape(sent, member)) ??
    tagged.find((member) => isNamesake(sent, member));
  if (twin) return [twin];

  const scored = tagged.map((member) => ({ member, score: sharedPaths(sent, member) }));
  const best = Math.max(...scored.map(({ score }) => score));
  const closest = scored.filter(({ score }) => score === best).map(({ member }) => member);
  return closest.sort((a, b) => pathsOf(a).size - pathsOf(b).size).slice(0, MAX_OPTIONS);
}

/** An object whose tag has several values may have become one member of a union for each. */
export function splitByTag(sent: Shape, members: readonly Shape[]): Shape[] {
  if (members.length < 2 || sent.type !== 'object') return [sent];
  for (const [name, values] of tagsOf(sent)) {
    if (values.size < 2 || values.size > MAX_SPLIT) continue;
    const all = [...values];
    const theirs = members.map((member) => tagsOf(member).get(name));
    const takesAll = (own?: ReadonlySet<string>): boolean =>
      all.every((value) => own?.has(value) ?? true);
    if (
      theirs.some(takesAll) ||
      theirs.filter((own) => all.some((value) => own?.has(value))).length < 2
    )
      continue;
    return all.map((json) => {
      const part = sent.table.nodeOf({
        properties: { [name]: { const: JSON.parse(json) as unknown } },
      });
      return sent.and(new Shape('object', sent.table, [part]));
    });
  }
  return [sent];
}

/** From 0 to 1: how many of their fields two shapes have in common. */
export function likeness(a: Shape, b: Shape): number {
  const shared = sharedPaths(a, b);
  const all = pathsOf(a).size + pathsOf(b).size - shared;
  return all === 0 ? 1 : shared / all;
}

function withSameTags(sent: Shape, members: readonly Shape[], mode: Mode): Shape[] {
  const clashes = members.map((member) => clashingTags(sent, member));
  const matching = members.filter((_, at) => clashes[at]?.length === 0);
  if (mode !== 'response') return matching;
  // A member without the tag would take a respelled tag for a new field.
  const tags = [...new Set(clashes.flat())];
  const clashing = members.filter((_, at) => clashes[at]?.length !== 0);
  return matching.filter(
    (member) =>
      tags.every((tag) => member.fieldNames.has(tag)) ||
      clashing.every((other) => likeness(sent, other) < likeness(sent, member)),
  );
}

/** A union's own node differs whenever any of its members does, so it is left out. */
function isSameShape(a: Shape, b: Shape): boolean {
  const [ours, theirs] = [a.parts.filter(isNoUnion), b.parts.filter(isNoUnion)];
  return (
    ours.length === theirs.length && ours.every((part, at) => isSame(part, theirs[at] ?? part))
  );
}

/** The same name alone says too little, since names may have been swapped. */
function isNamesake(a: Shape, b: Shape): boolean {
  const name = a.ownerOf();
  return (
    name !== undefined && name === b.ownerOf() && isDeepStrictEqual(a.fieldNames, b.fieldNames)
  );
}

function sharedPaths(a: Shape, b: Shape): number {
  const theirs = pathsOf(b);
  return [...pathsOf(a)].filter((path) => theirs.has(path)).length;
}

/** The paths of the nearest fields. */
function pathsOf(root: Shape): ReadonlySet<string> {
  return cached(knownPaths, root, () => {
    const paths = new Set<string>();
    const queue = [{ shape: root, path: '', depth: 1 }];
    for (const { shape, path, depth } of queue) {
      const children =
        shape.type === 'array'
          ? [['[]', shape.item(shape.tupleLength)] as const]
          : [...shape.fieldNames].map((name) => [name, shape.field(name)] as const);
      for (const [step, node] of children) {
        paths.add(`${path}.${step}`);
        if (paths.size === MAX_PATHS) return paths;
        if (depth === MAX_DEPTH) continue;
        for (const inner of shapesOf(node) ?? []) {
          if (inner.type === 'object' || inner.type === 'array')
            queue.push({ shape: inner, path: `${path}.${step}`, depth: depth + 1 });
        }
      }
    }
    return paths;
  });
}
