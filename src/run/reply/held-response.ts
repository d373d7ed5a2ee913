import type { Response } from 'express';
import { shadow } from '../../support/properties';

/**
 * While an async hook works, the app believes that its reply is sent. The response looks sent
 * too, and takes no more bytes, so that nothing can overtake the reply.
 */
export function hold(res: Response): () => void {
  const ignore = (): Response => res;
  return shadow(res, {
    headersSent: true,
    writableEnded: true,
    write: () => true,
    writeHead: ignore,
    flushHeaders: ignore,
    redirect: ignore,
    sendStatus: ignore,
    end: ignore,
    json: ignore,
    jsonp: ignore,
    send: ignore,
  });
}

/** Turns the app's `json replacer` off for this response, since it must not apply twice. */
export function suspendReplacer(res: Response): () => void {
  const { app } = res;
  const get = (setting: string): unknown =>
    setting === 'json replacer' ? undefined : app.get(setting);
  return shadow(res, { app: Object.create(app, { get: { value: get } }) });
}
