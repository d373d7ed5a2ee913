import { isDeepStrictEqual } from 'node:util';
import { placeOfStatus } from '../operations/operation-schemas';
import type { JsonSchema } from '../support/openapi-types';
import { unique } from '../support/values';
import type { Side } from './compare/question';
import type { Credentials, Difference, RouteContract, ValueContract } from './contract';

/** Two schemas that are still to be compared. */
export interface SchemaPair {
  /** Names them in messages. */
  readonly subject: string;
  readonly side: Side;
  readonly old: JsonSchema;
  readonly current: JsonSchema;
  /** Whether a client may leave the value out, and so rely on its default. */
  readonly isOptional?: boolean;
}

/** `subject` names the parameter, header or response that a difference concerns. */
export type Item = (Difference & { readonly subject?: string }) | SchemaPair;

/** How the requests and the replies of a route differ. */
export function compareWire(old: RouteContract, current: RouteContract): Item[] {
  return [
    ...compareSecurity(old.security, current.security),
    ...compareParameters(old, current),
    ...compareOtherQuery(old.otherQuery, current.otherQuery),
    ...compareBodies(old, current),
    ...compareResponses(old.responses, current.responses),
    ...compareHeaders(old, current),
  ];
}

function compareSecurity(old: readonly Credentials[], current: readonly Credentials[]): Item[] {
  const waysOf = (list: readonly Credentials[]): readonly Credentials[] =>
    list.length > 0 ? list : [{}];
  const suffice = (held: Credentials, asked: Credentials): boolean =>
    Object.entries(asked).every(
      ([scheme, scopes]) =>
        Object.hasOwn(held, scheme) && scopes.every((scope) => held[scheme]?.includes(scope)),
    );
  const showOne = (credentials: Credentials): string =>
    Object.entries(credentials)
      .map(([scheme, scopes]) => (scopes.length > 0 ? `${scheme} (${scopes.join(', ')})` : scheme))
      .join(' and ') || 'nothing';
  const [was, is] = [waysOf(old), waysOf(current)];
  if (isDeepStrictEqual(was, is)) return [];
  const isBreaking = !was.every((held) => is.some((asked) => suffice(held, asked)));
  const [before, after] = [was, is].map((ways) => ways.map(showOne).join(' or '));
  return [note(isBreaking, 'security', `now asks for ${String(after)}, was ${String(before)}`)];
}

function compareParameters(old: RouteContract, current: RouteContract): Item[] {
  return sideBySide(old.parameters, current.parameters).flatMap(([key, was, is]): Item[] => {
    const subject = `the ${key.replace(' ', ' parameter ')}`;
    if (was) return is ? compareValues(subject, 'request', was, is) : [gone(subject)];
    const news = added(subject, is?.required === true);
    // In a query that is a map, the name was in use before.
    if (!is || !key.startsWith('query ') || typeof old.otherQuery === 'boolean') return [news];
    return [news, { subject, side: 'request', old: old.otherQuery, current: is.schema }];
  });
}

function compareOtherQuery(was: JsonSchema | boolean, is: JsonSchema | boolean): Item[] {
  if (was === is) return [];
  if (is === false) return [note(true, 'the query', 'now refuses unknown keys')];
  if (was === false) return [note(false, 'the query', 'now takes unknown keys')];
  const [old, current] = [was === true ? {} : was, is === true ? {} : is];
  return [{ subject: 'any other query parameter', side: 'request', old, current }];
}

function compareHeaders(old: RouteContract, current: RouteContract): Item[] {
  const statuses = unique(Object.keys(current.responses).map((key) => splitKey(key)[0]));
  return sideBySide(old.headers, current.headers).flatMap(([key, was, is]): Item[] => {
    const [status, name] = splitKey(key);
    const subject = `the header ${name} of the response ${status}`;
    if (!was) return [added(subject, false)];
    if (is) return compareValues(subject, 'response', was, is);
    // It may have moved to a narrower status, as from 2XX to 200.
    return statuses
      .filter((each) => covers(status, each))
      .flatMap((each) => {
        const moved = current.headers[`${each} ${name}`];
        return moved ? compareValues(subject, 'response', was, moved) : gone(subject);
      });
  });
}

function compareValues(subject: string, side: Side, was: ValueContract, is: ValueContract): Item[] {
  const [before, after] = [encodingOf(was), encodingOf(is)];
  const ofFlags = (['allowReserved', 'allowEmptyValue'] as const)
    .filter((flag) => was[flag] !== is[flag])
    .map((flag) => note(!is[flag], subject, `${is[flag] ? 'now has' : 'no longer has'} ${flag}`));
  const isOptional = side === 'request' && !was.required && !is.required;
  return [
    ...compareRequired(subject, side, was.required, is.required),
    ...(before === after ? [] : [note(true, subject, `is now encoded as ${after}, was ${before}`)]),
    ...ofFlags,
    { subject, side, old: was.schema, current: is.schema, isOptional },
  ];
}

function encodingOf({
  mediaType,
  style = 'the default style',
  explode,
  schema,
}: ValueContract): string {
  const isSingle = ['string', 'number', 'integer', 'boolean'].includes(String(schema.type));
  return (
    mediaType ??
    (explode === undefined || isSingle ? style : `${style} with explode: ${String(explode)}`)
  );
}

function compareBodies({ body: was }: RouteContract, { body: is }: RouteContract): Item[] {
  const subject = 'the request body';
  if (!was) return is ? [added(subject, is.required)] : [];
  if (!is) return [gone(subject)];
  const isOptional = !was.required && !is.required;
  const ofOld = Object.entries(was.content).map(([type, old]): Item => {
    const current = closest(is.content, type);
    if (!current) return note(true, subject, `can no longer be ${type}`);
    return { subject, side: 'request', old, current, isOptional };
  });
  const ofNew = Object.entries(is.content)
    .filter(([type]) => !Object.hasOwn(was.content, type))
    .map(([type, current]): Item => {
      const old = closest(was.content, type);
      if (!old) return note(false, subject, `can now be ${type}`);
      return { subject, side: 'request', old, current, isOptional };
    });
  return [...compareRequired(subject, 'request', was.required, is.required), ...ofOld, ...ofNew];
}

function compareResponses(
  old: RouteContract['responses'],
  current: RouteContract['responses'],
): Item[] {
  const subjectOf = (key: string): string => `the response ${key.replace(' application/json', '')}`;
  const ofNew = Object.entries(current).map(([key, schema]): Item => {
    const subject = subjectOf(key);
    const promised = closest(old, key);
    if (!promised) return added(subject, false);
    return { subject, side: 'response', old: promised, current: schema };
  });
  const ofOld = Object.entries(old).flatMap(([key, schema]): Item[] => {
    if (Object.keys(current).some((other) => covers(key, other))) return [];
    const [subject, [status]] = [subjectOf(key), splitKey(key)];
    if (placeOfStatus(status) === 'success') return [gone(subject)];
    // An error that is no longer listed breaks nothing, unless it is now described another way.
    const wider = closest(current, key);
    if (wider) return [{ subject, side: 'response', old: schema, current: wider }];
    const isListed = Object.keys(current).some((other) => splitKey(other)[0] === status);
    return [isListed ? gone(subject) : note(false, subject, 'is no longer listed')];
  });
  return [...ofOld, ...ofNew];
}

/** The schema under a key, or else under the narrowest range that holds it. */
function closest(
  schemas: Readonly<Record<string, JsonSchema>>,
  key: string,
): JsonSchema | undefined {
  const ranges = Object.keys(schemas).filter((range) => covers(range, key));
  const narrowest = ranges.find((range) => ranges.every((other) => covers(other, range)));
  return schemas[narrowest ?? ranges[0] ?? ''];
}

/** For a status, a media type, or both. `4XX`, `default`, `image/*` and a missing type are ranges. */
function covers(range: string, key: string): boolean {
  if (range === key) return true;
  const partsOf = (text: string): [string, string] =>
    splitKey(text.toLowerCase().replace(/; *charset=utf-8/, ''));
  const [[wide, wideType], [narrow, narrowType]] = [partsOf(range), partsOf(key)];
  const coversPart = (a: string, b: string): boolean => {
    if (a === 'default') return !b.startsWith('2');
    return (
      a === b ||
      a === '' ||
      a === '*/*' ||
      (/(?:xx|\/\*)$/.test(a) && b.startsWith(a.replace(/xx$|\*$/, '')))
    );
  };
  return coversPart(wide, narrow) && coversPart(wideType, narrowType);
}

function splitKey(key: string): [first: string, rest: string] {
  const [first = '', ...rest] = key.split(' ');
  return [first, rest.join(' ')];
}

function compareRequired(subject: string, side: Side, was: boolean, is: boolean): Item[] {
  if (was === is) return [];
  return [note(is === (side === 'request'), subject, is ? 'is now required' : 'is now optional')];
}

function added(subject: string, isRequired: boolean): Item {
  return note(isRequired, subject, isRequired ? 'is new and required' : 'is new');
}

function gone(subject: string): Item {
  return note(true, subject, 'is gone');
}

function note(isBreaking: boolean, subject: string, text: string): Item {
  return { impact: isBreaking ? 'breaking' : 'compatible', subject, message: `${subject} ${text}` };
}

function sideBySide<T>(
  before: Readonly<Record<string, T>>,
  after: Readonly<Record<string, T>>,
): [string, T | undefined, T | undefined][] {
  const keys = unique([...Object.keys(before), ...Object.keys(after)]);
  return keys.map((key) => [key, before[key], after[key]]);
}
