import type { Request } from 'express';
import { BaseDriver } from 'express-lapiv';

/** Reads the version from the shop's own app, which sends `User-Agent: ShopApp/2`. */
export class AppDriver extends BaseDriver {
  override readonly vary = ['User-Agent'];

  getVersion(req: Request): string | undefined {
    return /^ShopApp\/(\S+)/.exec(req.get('User-Agent') ?? '')?.[1];
  }
}
