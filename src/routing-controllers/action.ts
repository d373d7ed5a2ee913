import type { NextFunction, Request, Response } from 'express';
import type { RoutingControllersOptions } from 'routing-controllers';
import { ConfigError, show } from '../errors/config-error';
import type { ChangeSet } from '../changes/change-set';
import type { Action, Chain, Controller, Input } from '../routes/declaration';
import { actionDescriptions } from '../routes/description';
import { designMetadata, isConstructor, nameOf } from '../support/classes';
import type { Step } from '../support/steps';
import { isList, isRecord } from '../support/values';
import { refuseIfTooDeep } from '../run/request/request-data';
import { usesBody } from '../run/request/request-update';
import type { ValidationOptions } from '../validation/options';
import { actionSchemas } from '../validation/validate-request';
import { ENDINGS } from './endings';
import type { Executor, Registered } from './executor';
import type { DecoratedRoute } from './inheritance';
import { parseIfText, parsingText } from './json-text';

type Param = DecoratedRoute['params'][number];

const PLACES = new Map<string, Input['in']>([
  ['param', 'path'],
  ['params', 'path'],
  ['query', 'query'],
  ['queries', 'query'],
  ['header', 'header'],
  ['cookie', 'cookie'],
  ['body', 'body'],
  ['body-param', 'body'],
  ['file', 'file'],
  ['files', 'files'],
]);

const BUILT_IN_TYPES: readonly unknown[] = [Object, Array, String, Number, Boolean, Date];

/** A decorated method as an action. `after` is the global middleware that follows it. */
export function decoratedAction(
  route: DecoratedRoute,
  controller: Controller,
  path: string,
  executor: Executor,
  after: readonly Step[],
): Action {
  const { method } = route.action;
  const build = (changeSet: ChangeSet): Chain & { readonly beforeChanges: readonly Step[] } => {
    const params = route.params.map((param) => ({
      ...param,
      explicitType: boundType(param, changeSet),
    }));
    const registered = executor.register({ ...route, params });
    const inputs = params.flatMap((param) => inputOf(param, executor.options));
    const { before, useCount, metadata } = registered;
    return {
      before,
      beforeChanges: before.map((step, at) =>
        at < useCount ? step : parsingText(step, metadata.params),
      ),
      editsFrom: useCount + Number(metadata.isBodyUsed),
      run: [...bodyChecks(inputs, registered, executor), ...registered.run, ...after, ...ENDINGS],
      signature: {
        middlewareNames: route.uses.map(({ middleware }) => nameOf(middleware)),
        otherNames: [
          ...route.useInterceptors.map(({ interceptor }) => nameOf(interceptor)),
          ...params.flatMap(({ type, required }) =>
            type === 'current-user' && required ? ['@CurrentUser'] : [],
          ),
        ],
        authorized: route.roleLists.map((roles) =>
          roles.map((role) => (typeof role === 'string' ? role : show(role))),
        ),
        inputs,
        successStatus: metadata.successHttpCode,
        takesJson: metadata.isJsonTyped,
      },
    };
  };

  let unbound: ReturnType<typeof build> | undefined;
  return {
    controller,
    name: method,
    path,
    schemas: actionSchemas.find(route.type.prototype as object, method),
    description: actionDescriptions.find(route.type.prototype as object, method),
    prepare(changeSet) {
      const isBound = route.params.some((param) => changeSet.bindings.has(declaredType(param)));
      const chain = isBound ? build(changeSet) : (unbound ??= build(changeSet));
      const editsBody = changeSet.requestEdits.some(usesBody);
      return editsBody ? { ...chain, before: chain.beforeChanges } : chain;
    },
  };
}

function designTypeOf({ object, method, index }: Param): unknown {
  return (designMetadata('design:paramtypes', object, method) as unknown[] | undefined)?.[index];
}

function declaredType(param: Param): unknown {
  return param.explicitType ?? designTypeOf(param);
}

function boundType(param: Param, { bindings }: ChangeSet): unknown {
  const type = declaredType(param);
  if (!bindings.has(type)) return type;
  const replacement = bindings.get(type);
  if (isConstructor(replacement)) return replacement;
  throw new ConfigError(
    'schema_invalid',
    `${show(type)} is bound to ${show(replacement)}, but routing-controllers validates with classes only. Bind it to a class.`,
  );
}

function inputOf(
  param: Param,
  { validation = true, defaults }: RoutingControllersOptions,
): Input | [] {
  const place = PLACES.get(param.type);
  if (!place) return [];
  return {
    in: place,
    name: param.name === '' ? undefined : param.name,
    type: declaredType(param),
    isList: param.isArray === true || designTypeOf(param) === Array,
    required:
      typeof param.required === 'boolean'
        ? param.required
        : defaults?.paramOptions?.required === true,
    validation: validationOf(param.validate, validation),
  };
}

/** A parameter's own setting wins over the option. */
function validationOf(
  own: boolean | ValidationOptions | undefined,
  shared: boolean | ValidationOptions,
): Input['validation'] {
  if ((own ?? shared) === false) return undefined;
  return Object.assign(
    {},
    ...[shared, own].filter((each) => typeof each === 'object'),
  ) as ValidationOptions;
}

/** routing-controllers does not validate a list sent to a class, and overflows on a deep body. */
function bodyChecks(
  inputs: readonly Input[],
  { driver, metadata }: Registered,
  { engine }: Executor,
): Step[] {
  const classes = inputs.filter(
    (input) =>
      input.in === 'body' &&
      !input.isList &&
      isConstructor(input.type) &&
      !BUILT_IN_TYPES.includes(input.type),
  );
  if (classes.length === 0) return [];

  const mistakeIn = (body: unknown): string | undefined => {
    const values = classes.map(({ name }) =>
      parseIfText(name !== undefined && isRecord(body) ? body[name] : body),
    );
    if (values.some(isList)) return 'Invalid body: send an object, not a list.';
    return [body, ...values].map(refuseIfTooDeep).find(Boolean)?.message;
  };
  return [
    function checkBody(request: Request, response: Response, next: NextFunction) {
      const mistake = mistakeIn(request.body);
      if (mistake === undefined) next();
      else
        driver.handleError(new engine.BadRequestError(mistake), metadata, {
          request,
          response,
          next,
        });
    },
  ];
}
