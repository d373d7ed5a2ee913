import { isDeepStrictEqual } from 'node:util';
import { type Class, lineage } from '../support/classes';
import { toList } from '../support/values';
import type { Registry } from './engine';

type Records<Kind extends 'params' | 'uses' | 'useInterceptors' | 'responseHandlers'> =
  readonly Registry[Kind][number][];

/** What decorators say about a class or a method, besides its routes. */
interface Decorations {
  readonly params: Records<'params'>;
  readonly uses: Records<'uses'>;
  readonly useInterceptors: Records<'useInterceptors'>;
  /** Without `@Authorized`. */
  readonly responseHandlers: Records<'responseHandlers'>;
  /** One list of roles for each `@Authorized` on the way down from the ancestors. */
  readonly roleLists: readonly (readonly unknown[])[];
}

/** One route of a decorated class, with all that it inherits. */
export interface DecoratedRoute extends Decorations {
  readonly type: Class;
  readonly controller: Registry['controllers'][number];
  readonly action: Registry['actions'][number];
  /** The path of the class decorator that applies. */
  readonly base: string;
  /** Whether it declares afresh a method that had `@Authorized`. */
  readonly replacesAuthorized: boolean;
}

const NOTHING: Decorations = {
  params: [],
  uses: [],
  useInterceptors: [],
  responseHandlers: [],
  roleLists: [],
};

/**
 * The routes of a class, its own first. routing-controllers would give a subclass its parents'
 * paths alone, without their parameters and guards.
 */
export function routesOf(type: Class, registry: Registry): DecoratedRoute[] | undefined {
  const classes = lineage(type);
  const controllers = classes.map((each) =>
    registry.controllers.find(({ target }) => target === each),
  );
  const controller = controllers.find((each) => each !== undefined);
  if (!controller) return undefined;

  const decorationsOf = (from: readonly Class[], method?: string): Decorations =>
    from.map((each) => declaredOn(each, method, registry)).reduceRight(inherit, NOTHING);
  const ofClass = decorationsOf(classes);
  const actions = classes.map((each) => registry.actions.filter(({ target }) => target === each));

  return actions.flatMap((declared, depth) =>
    declared
      .filter(
        ({ method }) =>
          actions.findIndex((level) => level.some((each) => each.method === method)) === depth,
      )
      .map((action) => {
        const ofMethod = decorationsOf(classes.slice(0, depth + 1), action.method);
        const base = controllers.find(
          (each, at) => each && (typeof each.route === 'string' || at >= depth),
        );
        return {
          ...ofMethod,
          uses: [...ofClass.uses, ...ofMethod.uses],
          useInterceptors: [...ofClass.useInterceptors, ...ofMethod.useInterceptors],
          roleLists: roleListsOf(classes, action.method, depth, registry),
          type,
          controller,
          action,
          base: base?.route ?? '',
          replacesAuthorized:
            decorationsOf(classes.slice(depth + 1), action.method).roleLists.length > 0,
        };
      }),
  );
}

function declaredOn(type: Class, method: string | undefined, registry: Registry): Decorations {
  const isHere = (record: { target: unknown; method?: string }): boolean =>
    record.target === type && record.method === method;
  const handlers = registry.responseHandlers.filter(isHere);
  const authorized = handlers.find((handler) => handler.type === 'authorized');
  return {
    params: registry.params.filter(
      (param) => param.object === type.prototype && param.method === method,
    ),
    uses: registry.uses.filter(isHere),
    useInterceptors: registry.useInterceptors.filter(isHere),
    responseHandlers: handlers.filter((handler) => handler.type !== 'authorized'),
    roleLists: authorized ? [toList<unknown>(authorized.value ?? [])] : [],
  };
}

/** Guards add up. Of anything else, what the child says again replaces the parent's. */
function inherit(parent: Decorations, child: Decorations): Decorations {
  const merge = <T>(old: readonly T[], own: readonly T[], keyOf: (record: T) => unknown): T[] => {
    const repeated = new Set(own.map(keyOf));
    return [...old.filter((record) => !repeated.has(keyOf(record))), ...own];
  };
  const isNewUse = (use: Decorations['uses'][number]): boolean =>
    !parent.uses.some(
      (old) => old.middleware === use.middleware && old.afterAction === use.afterAction,
    );
  return {
    params: merge(parent.params, child.params, ({ index }) => index),
    uses: [...parent.uses, ...child.uses.filter(isNewUse)],
    useInterceptors: merge(
      parent.useInterceptors,
      child.useInterceptors,
      ({ interceptor }) => interceptor,
    ),
    responseHandlers: merge(parent.responseHandlers, child.responseHandlers, ({ type, value }) =>
      type === 'header' ? `header ${String(value).toLowerCase()}` : type,
    ),
    roleLists: [...parent.roleLists, ...child.roleLists],
  };
}

/**
 * routing-controllers checks a class's roles and its method's as one list. Each class on the way
 * down has a list of its own, so that a subclass cannot widen its parent's.
 */
function roleListsOf(
  classes: readonly Class[],
  method: string,
  depth: number,
  registry: Registry,
): Decorations['roleLists'] {
  const lists = classes.flatMap((type, at) => {
    const ofMethod = at <= depth ? declaredOn(type, method, registry).roleLists : [];
    const declared = [...declaredOn(type, undefined, registry).roleLists, ...ofMethod];
    return declared.length > 0 ? [declared.flat()] : [];
  });
  return lists
    .filter((list, at) => lists.findIndex((other) => isDeepStrictEqual(list, other)) === at)
    .reverse();
}
