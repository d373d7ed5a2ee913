import { subscribe } from 'node:diagnostics_channel';
import type { Request, Response } from 'express';
import type { RequestEvent } from 'express-lapiv';
import { Counter, Registry } from 'prom-client';

const registry = new Registry();
const requests = new Counter({
  name: 'api_requests_total',
  help: 'Requests by API version and route',
  labelNames: ['version', 'method', 'route', 'status'],
  registers: [registry],
});

subscribe('lapiv:request', (message) => {
  const { version = 'none', method, route, status } = message as RequestEvent;
  requests.inc({ version, method, route, status });
});

export async function sendMetrics(_req: Request, res: Response): Promise<void> {
  res.type(registry.contentType).send(await registry.metrics());
}
