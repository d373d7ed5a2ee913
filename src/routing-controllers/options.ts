import type { RoutingControllersOptions } from 'routing-controllers';
import { ConfigError, show } from '../errors/config-error';
import type { GatewayController } from '../routes/gateway';
import type { Class } from '../support/classes';
import {
  A_BOOLEAN,
  A_FUNCTION,
  A_LIST,
  A_STRING,
  AN_OBJECT,
  ANYTHING,
  checkOptions,
  type Expectation,
  expecting,
} from '../support/options';
import { isList } from '../support/values';
import type { Registry } from './engine';

/** The options of routing-controllers, with `gateways` in place of `controllers`. */
export interface UseGatewaysOptions extends Omit<
  RoutingControllersOptions,
  'controllers' | 'cors'
> {
  /** The gateways whose decorated controllers supply the routes. */
  readonly gateways: readonly Class<GatewayController>[];
  /** The names of routes that may lose an `@Authorized` in a newer version. */
  readonly allowPublic?: readonly string[];
}

const EXPECTED: Record<keyof UseGatewaysOptions, Expectation> = {
  gateways: A_LIST,
  allowPublic: A_LIST,
  middlewares: A_LIST,
  interceptors: A_LIST,
  routePrefix: A_STRING,
  classTransformer: A_BOOLEAN,
  classToPlainTransformOptions: AN_OBJECT,
  plainToClassTransformOptions: AN_OBJECT,
  validation: ANYTHING,
  development: A_BOOLEAN,
  defaultErrorHandler: A_BOOLEAN,
  errorOverridingMap: AN_OBJECT,
  authorizationChecker: A_FUNCTION,
  currentUserChecker: A_FUNCTION,
  defaults: AN_OBJECT,
};

export function checkGatewayOptions(options: UseGatewaysOptions, registry: Registry): void {
  checkOptions('useGateways()', options, {
    ...EXPECTED,
    controllers: expecting('left out: list the classes in gateways', () => false),
    cors: expecting(
      'left out: an OPTIONS request never reaches a route, so use app.use(cors())',
      (cors) => !cors,
    ),
  });
  if (!isList(options.gateways) || options.gateways.length === 0) {
    throw new ConfigError(
      'option_invalid',
      'useGateways() got no gateway. Pass { gateways: [UsersGateway] }.',
    );
  }
  checkGlobals('middlewares', '@Middleware', options.middlewares, registry.middlewares);
  checkGlobals('interceptors', '@Interceptor', options.interceptors, registry.interceptors);
}

function checkGlobals(
  option: string,
  decorator: string,
  listed: readonly unknown[] | undefined,
  registered: readonly { readonly target: unknown }[],
): void {
  const existing = registered.map(({ target }) => target);
  if (listed === undefined && existing.length > 0) {
    throw new ConfigError(
      'globals_unlisted',
      `The app has ${decorator} classes (${existing.map(show).join(', ')}), and one may be a guard. List those that versioned routes need in the option ${option}; [] means none.`,
    );
  }
  for (const entry of listed ?? []) {
    if (typeof entry === 'string' || existing.includes(entry)) continue;
    throw new ConfigError(
      'option_invalid',
      `${show(entry)} in the option ${option} would never run. Decorate it with ${decorator}.`,
    );
  }
}
