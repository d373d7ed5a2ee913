import type { Response } from 'express';
import { defineOwn } from '../support/values';

/** Replaces own properties of `res`, and returns the function that puts them back. */
function shadow(res: Response, properties: Record<string, unknown>): () => void {
  const before = Object.keys(properties).map(
    (name) => [name, Object.getOwnPropertyDescriptor(res, name)] as const,
  );
  for (const [name, value] of Object.entries(properties)) defineOwn(res, name, value);
  return () => {
    for (const [name, descriptor] of before) {
      if (descriptor) Object.defineProperty(res, name, descriptor);
      else Reflect.deleteProperty(res, name);
    }
  };
}

/**
 * While an async hook works, the app believes that its reply is sent. The response looks sent
 * too, and takes no more bytes, so that nothing can overtake the reply.
 */
export function hold(res: Response): () => void {
  return shadow(res, { headersSent: true, write: () => true, end: () => res });
}

/** Calls `send` with the app's `json replacer` off, since it must not apply twice. */
export function withoutReplacer(res: Response, send: () => void): void {
  const { app } = res;
  const get = (setting: string): unknown =>
    setting === 'json replacer' ? undefined : app.get(setting);
  const restore = shadow(res, { app: Object.create(app, { get: { value: get } }) });
  try {
    send();
  } finally {
    restore();
  }
}
