import type { Request } from 'express';
import type { RoutePath } from '../../paths/route-path';

const warned = new WeakSet<RoutePath>();

/** Tells the app's owners, once for each route, that an old client has got the current shape. */
export function warnOfUnchangedReply(path: RoutePath, req: Request): void {
  if (warned.has(path)) return;
  warned.add(path);
  process.emitWarning(
    `${String(path)} sent JSON that the changes of version ${String(req.apiVersion)} cannot be applied to, so that client got the current shape. Send it with res.json() or res.send(). For a stream, pass each item through apiRouter.migrate().`,
    { code: 'LAPIV_REPLY_UNCHANGED' },
  );
}
