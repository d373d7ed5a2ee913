import { isDeepStrictEqual } from 'node:util';
import { unique } from '../support/values';
import { Version } from '../version/version';
import { compareSchemas } from './compare-schemas';
import type { Difference, RouteContract, RouteDifference, VersionContract } from './contract';

const PARAMETER = /(?<=[:*])(?:[$\p{ID_Continue}]+|"[^"]*")/gu;

/** The routes of two contracts side by side. Renaming a path's parameter keeps the route. */
export function pairRoutes<T>(
  before: ReadonlyMap<string, T>,
  after: ReadonlyMap<string, T>,
): { oldKey?: string; newKey?: string }[] {
  const shapeOf = (key: string): string => key.replace(PARAMETER, '');
  const unpaired = new Map(
    [...after.keys()].filter((key) => !before.has(key)).map((key) => [shapeOf(key), key]),
  );
  const pairs = [...before.keys()].map((oldKey) => {
    if (after.has(oldKey)) return { oldKey, newKey: oldKey };
    const newKey = unpaired.get(shapeOf(oldKey));
    unpaired.delete(shapeOf(oldKey));
    return { oldKey, newKey };
  });
  return [...pairs, ...[...unpaired.values()].map((newKey) => ({ newKey }))];
}

/** All that differs between two contracts, except their release entries. */
export function compareRoutes(before: VersionContract, after: VersionContract): RouteDifference[] {
  return pairRoutes(before.routes, after.routes).flatMap(
    ({ oldKey = '', newKey = '' }): RouteDifference[] => {
      const [old, current] = [before.routes.get(oldKey), after.routes.get(newKey)];
      if (!current) return [{ route: oldKey, impact: 'breaking', message: 'the route is gone' }];
      if (!old) return [{ route: newKey, impact: 'compatible', message: 'the route is new' }];
      const differences = [
        ...compareServing(old, current),
        ...compareParameters(withPathNames(old, oldKey, newKey), current),
        ...compareBodies(old, current),
        ...compareResponses(old, current),
      ];
      return differences.map((difference) => ({ route: newKey, ...difference }));
    },
  );
}

/** The items of `these` that `those` lacks, counting repeats. */
export function missingFrom(these: readonly string[], those: readonly string[]): string[] {
  const rest = [...those];
  return these.filter((item) => {
    const at = rest.indexOf(item);
    return at === -1 || rest.splice(at, 1).length === 0;
  });
}

function compareServing(old: RouteContract, current: RouteContract): Difference[] {
  const source = ({ from }: RouteContract): string =>
    from === null ? 'a plain handler' : `the controller of version ${from}`;
  const versionKey = ({ from }: RouteContract): unknown => from && Version.parse(from)?.key;
  const guards = ({ authorized }: RouteContract): string[] =>
    authorized.map((roles) => `@Authorized(${roles.join(', ')})`);
  const each = (
    items: readonly string[],
    impact: Difference['impact'],
    text: string,
  ): Difference[] => items.map((item) => ({ impact, message: text.replace('%', () => item) }));

  const isSameSource = old.from === current.from || versionKey(old) === versionKey(current);
  return [
    ...each(
      isSameSource ? [] : [source(current)],
      'internal',
      `is now served by %, was ${source(old)}`,
    ),
    ...each(
      missingFrom(old.middleware, current.middleware),
      'internal',
      'the middleware % is gone',
    ),
    ...each(
      missingFrom(current.middleware, old.middleware),
      'compatible',
      'the middleware % is new',
    ),
    ...each(missingFrom(guards(old), guards(current)), 'internal', '% is gone'),
    ...each(missingFrom(guards(current), guards(old)), 'breaking', '% is new'),
  ];
}

function withPathNames(contract: RouteContract, oldKey: string, newKey: string): RouteContract {
  if (oldKey === newKey) return contract;
  const [from = [], to = []] = [oldKey, newKey].map((key) =>
    key.match(PARAMETER)?.map((name) => `path ${name}`),
  );
  const renamed = Object.entries(contract.parameters).map(
    ([key, value]) => [to[from.indexOf(key)] ?? key, value] as const,
  );
  return { ...contract, parameters: Object.fromEntries(renamed) };
}

function compareParameters(old: RouteContract, current: RouteContract): Difference[] {
  return sideBySide(old.parameters, current.parameters).flatMap(([key, was, is]): Difference[] => {
    const subject = `the ${key.replace(' ', ' parameter ')}`;
    if (!is) return [{ impact: 'dropped', message: `${subject} is gone` }];
    if (!was) return [added(subject, is.required)];
    return [
      ...compareRequired(subject, was.required, is.required),
      ...compareSchemas(was.schema, is.schema, 'request', subject),
    ];
  });
}

function compareBodies({ body: was }: RouteContract, { body: is }: RouteContract): Difference[] {
  const subject = 'the request body';
  if (!was) return is ? [added(subject, is.required)] : [];
  if (!is) return [{ impact: 'dropped', message: `${subject} is no longer described` }];
  const byType = sideBySide(was.content, is.content).flatMap(
    ([type, old, current]): Difference[] => {
      if (!current) return [{ impact: 'breaking', message: `${subject} can no longer be ${type}` }];
      if (!old) return [{ impact: 'compatible', message: `${subject} can now be ${type}` }];
      return compareSchemas(old, current, 'request', subject);
    },
  );
  return [...compareRequired(subject, was.required, is.required), ...byType];
}

function compareResponses(old: RouteContract, current: RouteContract): Difference[] {
  return sideBySide(old.responses, current.responses).flatMap(([key, was, is]): Difference[] => {
    const subject = `the response ${key.replace(' application/json', '')}`;
    if (!is) return [{ impact: 'breaking', message: `${subject} is gone` }];
    if (!was) return [added(subject, false)];
    return compareSchemas(was, is, 'response', subject);
  });
}

function added(subject: string, isRequired: boolean): Difference {
  if (isRequired) return { impact: 'breaking', message: `${subject} is new and required` };
  return { impact: 'compatible', message: `${subject} is new` };
}

function compareRequired(subject: string, was: boolean, is: boolean): Difference[] {
  if (was === is) return [];
  return [
    is
      ? { impact: 'breaking', message: `${subject} is now required` }
      : { impact: 'compatible', message: `${subject} is now optional` },
  ];
}

/** The entries that differ, each with its old and its new value. */
function sideBySide<T>(
  before: Readonly<Record<string, T>>,
  after: Readonly<Record<string, T>>,
): [string, T | undefined, T | undefined][] {
  if (isDeepStrictEqual(before, after)) return [];
  return unique([...Object.keys(before), ...Object.keys(after)]).map((key) => [
    key,
    before[key],
    after[key],
  ]);
}
