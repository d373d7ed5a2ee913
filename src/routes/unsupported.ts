import { METHODS as HTTP_METHODS } from 'node:http';
import { ConfigError } from '../errors/config-error';

// What an express.Router has and we do not. Without these, such a call would be a bare TypeError.

const VERBS = [...HTTP_METHODS.map((method) => method.toLowerCase()), 'all'];

const BUILDER_REMEDIES: Record<string, string> = {
  route: "Declare each method by itself: route.get('/users', list); route.post('/users', create).",
  options:
    "OPTIONS is answered for you. For an answer of your own, write apiRouter.options('/users', handler) before lapiv(), or use cors().",
};

/** Gives the builder a method that says what to write, for each one of a Router that it lacks. */
export function refuseRouterMethods(builder: object): void {
  for (const name of [...VERBS, 'route']) {
    const remedy =
      BUILDER_REMEDIES[name] ??
      `Write route.all('/users', handler) and test req.method, or put it in a router for route.mount().`;
    refuse(builder, name, `The route builder has no ${name}(). ${remedy}`);
  }
}

/** The same for a declared route, on which a Router would let you declare the next. */
export function refuseChaining(route: object): void {
  for (const name of [...VERBS, 'use', 'param', 'route', 'mount', 'group', 'resource']) {
    refuse(
      route,
      name,
      `A declared route has no ${name}(). Start a new statement with route.${name}(…).`,
    );
  }
}

/** The same for the API router, which lacks what only the builder has. */
export function refuseBuilderMethods(router: object): void {
  for (const name of ['mount', 'group', 'resource']) {
    refuse(
      router,
      name,
      `The API router has no ${name}(). Write apiRouter.lapiv((route) => route.${name}(…)).`,
    );
  }
}

function refuse(owner: object, name: string, message: string): void {
  if (name in owner) return;
  Object.defineProperty(owner, name, {
    // An app may add a method of this name.
    writable: true,
    configurable: true,
    value(): never {
      throw new ConfigError('route_invalid', message);
    },
  });
}
