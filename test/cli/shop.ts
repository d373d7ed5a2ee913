import { changesTo, createApiRouter, renameField } from 'express-lapiv';
import { z } from 'zod';
import { modelOf } from '../../src/table/registry';

export const end = () => {};

export const Customer = z
  .object({
    fullName: z.string(),
    status: z.enum(['active', 'paused']),
    address: z.object({ city: z.string() }),
    cents: z.number(),
    currency: z.string(),
  })
  .meta({ id: 'Customer' });
export const Order = z.object({
  customer: Customer,
  lines: z.array(z.object({ quantity: z.number() })),
});

export const RENAME = changesTo(Customer, { '<2': [renameField('name', 'fullName')] });

/**
 * Runs a command in this process, on an API of customers and orders with versions 1 to 3.
 * `payload` adds a webhook, and all other keys are options of the API router.
 */
export function runOnShop(
  { routes, releases = {}, payload, ...options },
  command,
  args = [],
  flags = {},
) {
  const api = createApiRouter({ versions: ['1', '2', '3'], ...options });
  api.lapiv((route) => {
    route
      .post('/customers', end)
      .name('customers')
      .validate({ body: Customer })
      .describe({ returns: Customer });
    route
      .get('/orders', end)
      .name('orders')
      .validate({ query: z.object({ filters: z.string().optional() }) })
      .describe({
        returns: Order,
        responses: { 200: { headers: { 'X-Total': { schema: { type: 'integer' } } } } },
      });
    routes?.(route);
  });
  api.releases(releases);
  if (payload) api.webhook('order.paid', { payload });
  return command.run(modelOf(api), args, flags);
}
