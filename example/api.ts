import 'reflect-metadata';
import type { Request } from 'express';
import { type ApiRouter, createApiRouter, type DriverName } from 'express-lapiv';
import { useGateways } from 'express-lapiv/routing-controllers';
import { changes } from './changes';
import { CustomersGateway } from './customers/controller';
import { ShopEvent } from './events/log';
import { streamEvents } from './events/stream';
import { OrdersGateway } from './orders/controller';
import { ProductsGateway } from './products/controllers';
import { releases } from './releases';
import { UsersGateway } from './users/controllers';

export function createShopApi(driver: DriverName): ApiRouter {
  const api = createApiRouter({
    driver,
    unknownVersion: 'refuse',
    versions: {
      // No sunset, so that the example keeps working.
      '1': { deprecated: '2026-06-01', link: 'https://example.com/upgrade' },
      '2': {},
      '3': {},
    },
    changes,
  });

  api.lapiv((route) => {
    route.resource('/users', UsersGateway);
    route.resource('/customers', CustomersGateway);
    route.resource('/orders', OrdersGateway);
    route.get('/events', streamEvents(api)).name('events');
    useGateways(route, {
      gateways: [ProductsGateway],
      middlewares: [],
      interceptors: [],
      // A real app would check a token here.
      authorizationChecker: ({ request }, roles) =>
        roles.includes((request as Request).get('X-Role')),
    });
  });
  api.webhook('customer.created', { payload: ShopEvent, summary: 'A customer has signed up' });
  return api.releases(releases);
}

/** What the `lapiv` command reads. */
export const apiRouter = createShopApi('uri');
