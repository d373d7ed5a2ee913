import type { AddressInfo } from 'node:net';
import { apiRouter } from './api';
import { app } from './app';
import { sendWebhooks } from './events/webhooks';

const { WEBHOOK_URL: url, WEBHOOK_VERSION: version = '3' } = process.env;
if (url) sendWebhooks(apiRouter, { url, version });

const server = app.listen(Number(process.env.PORT ?? 3000), (error) => {
  if (error) throw error;
  const origin = `http://localhost:${String((server.address() as AddressInfo).port)}`;
  const order = '{"name":"Customer Three","items":[{"productId":1,"qty":2}]}';
  console.log(`The shop is at ${origin}, and its docs at ${origin}/docs. Try:

  curl ${origin}/api/v1/customers/1
  curl ${origin}/api/v2/customers/1
  curl ${origin}/api/v3/customers/1
  curl ${origin}/api/v1/events
  curl -i ${origin}/api/v1/users
  curl ${origin}/api/v2/users
  curl ${origin}/api/v2/users/1
  curl '${origin}/by-query/users?v=2'
  curl -H 'X-API-Version: 2' ${origin}/by-header/users
  curl -A ShopApp/2 ${origin}/by-app/users
  curl -H 'Content-Type: application/json' -d '${order}' ${origin}/api/v1/orders
  curl ${origin}/api/v3/orders
  curl '${origin}/api/v2/products/search?q=cup'
  curl ${origin}/metrics

Set WEBHOOK_URL and WEBHOOK_VERSION to get a webhook for each new customer.
`);
});
