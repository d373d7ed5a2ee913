import type { ApiRouter } from 'express-lapiv';
import { ShopEvent, shopEvents } from './log';

export interface Subscriber {
  readonly url: string;
  /** The version that the subscriber's code was written for. */
  readonly version: string;
}

/** Posts each new event to the subscriber, until the returned function is called. */
export function sendWebhooks(api: ApiRouter, { url, version }: Subscriber): () => void {
  async function deliver(event: ShopEvent): Promise<void> {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(await api.migrate(event, { schema: ShopEvent, to: version })),
      signal: AbortSignal.timeout(5000),
    });
    await response.body?.cancel();
    if (!response.ok) throw new Error(`It answered with ${String(response.status)}.`);
  }

  function send(event: ShopEvent): void {
    // A real app would sign the body, and try again later.
    deliver(event).catch((error: unknown) => {
      console.error(`The webhook to ${url} failed.`, error);
    });
  }
  shopEvents.on('event', send);
  return () => shopEvents.off('event', send);
}
