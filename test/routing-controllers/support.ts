import { useGateways } from 'express-lapiv/routing-controllers';
import { gateway, serve } from '../support/http';

/** Grants the roles that the request lists in X-Roles; any at all for a bare @Authorized. */
export async function authorizationChecker({ request }, roles) {
  const held = request.get('X-Roles')?.split(',');
  return held !== undefined && roles.every((role) => held.includes(role));
}

export const OPTIONS = { middlewares: [], interceptors: [], authorizationChecker };

export const stamp = (label) => (_req, res, next) => res.append('X-Trail', label) && next();

export function usersGateway(controllers) {
  return class UsersGateway extends gateway(controllers) {};
}

export function serveControllers(
  controllers,
  { options = {}, router = {}, releases = undefined, prepare = undefined } = {},
) {
  const declare = (route) =>
    useGateways(route, { ...OPTIONS, gateways: [usersGateway(controllers)], ...options });
  return serve(router, declare, releases, prepare);
}
