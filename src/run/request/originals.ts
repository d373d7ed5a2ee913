import type { Request } from 'express';
import { isExpress5 } from '../../paths/tokens';
import { copyData, isStructured } from '../../support/json-copy';
import { defineOwn, setOwn, shadow } from '../../support/properties';
import { hasContent } from './peek';
import { isEmpty, isSameData } from './request-data';

/** One part of a request as it came, from just before the first edit to it. */
export interface Original {
  beforeEdits?(): void;
  afterEdits(): void;
  restore(): void;
}

export class OriginalBody implements Original {
  isEdited = false;
  /** `req.body`, and whether the stream had ended, when we last looked. */
  #seen: unknown;
  #hadEnded = false;
  readonly #original: unknown;
  readonly #req: Request;

  constructor(req: Request) {
    this.#req = req;
    this.#original = copyData<unknown>(req.body);
  }

  beforeEdits(): void {
    this.#look();
  }

  afterEdits(): void {
    this.isEdited ||= !isSameData(this.#req.body, this.#original);
    this.#look();
  }

  restore(): void {
    defineOwn(this.#req, 'body', this.#original);
  }

  /** Whether middleware has parsed the body anew, rather than made a new one from the edited. */
  wasParsedAgain(): boolean {
    const [seen, hadEnded] = [this.#seen, this.#hadEnded];
    const body = this.#look();
    if (body === seen) return false;
    if (this.isEdited && isSameData(body, this.#original)) return true;
    if (this.#req.readableEnded && !hadEnded) return !keepsEdits(body, this.#original, seen);
    // The bytes may have been read earlier, as for a signature, and parsed only now.
    const wasUnparsed = !isStructured(seen) || isPlaceholder(this.#original, this.#req);
    return wasUnparsed && isStructured(body) && !isSameData(body, seen);
  }

  #look(): unknown {
    this.#hadEnded = this.#req.readableEnded;
    return (this.#seen = this.#req.body as unknown);
  }
}

/** Whether `body` was made from the edited one: it agrees with that wherever the original did not. */
function keepsEdits(body: unknown, original: unknown, edited: unknown): boolean {
  if (!isStructured(body) || !isStructured(original) || !isStructured(edited)) return false;
  const keys = Object.keys({ ...original, ...edited }).filter(
    (key) => !isSameData(original[key], edited[key]),
  );
  return keys.length > 0 && keys.every((key) => isSameData(body[key], edited[key]));
}

/** Whether `body` is what Express leaves for content that no parser has read. Express 4 leaves `{}`. */
function isPlaceholder(body: unknown, req: Request): boolean {
  if (!hasContent(req)) return false;
  if (body === undefined) return true;
  return !isExpress5 && isEmpty(body) && Number(req.headers['content-length']) !== '{}'.length;
}

export class OriginalQuery implements Original {
  isEdited = false;
  #unpin: (() => void) | undefined;
  #original: Request['query'] = {};
  readonly #req: Request;

  constructor(req: Request) {
    this.#req = req;
  }

  beforeEdits(): void {
    if (this.isEdited) return;
    this.#unpin = pinQuery(this.#req);
    this.#original = copyData(this.#req.query);
  }

  afterEdits(): void {
    this.isEdited ||= !isSameData(this.#req.query, this.#original);
    if (!this.isEdited) this.#unpin?.();
  }

  /** In place, since other middleware may have made `req.query` read-only. */
  restore(): void {
    this.#unpin?.();
    const { query } = this.#req;
    for (const key of Object.keys(query)) Reflect.deleteProperty(query, key);
    for (const [key, value] of Object.entries(this.#original)) setOwn(query, key, value);
  }
}

/** Express 5 parses `req.query` afresh on each read, which would undo any edit. */
function pinQuery(req: Request): (() => void) | undefined {
  const isFixed = Object.getOwnPropertyDescriptor(req, 'query')?.configurable === false;
  return isFixed ? undefined : shadow(req, { query: req.query });
}

/** `req.headers` or `req.params` before one edit. It puts back only the fields that the edit changed. */
export class OriginalFields implements Original {
  #edited: string[] = [];
  readonly #before: Record<string, unknown>;
  readonly #fields: Record<string, unknown>;

  constructor(fields: Record<string, unknown>) {
    this.#fields = fields;
    this.#before = { ...fields };
  }

  afterEdits(): void {
    const names = Object.keys({ ...this.#before, ...this.#fields });
    this.#edited = names.filter((name) => this.#fields[name] !== this.#before[name]);
  }

  restore(): void {
    for (const name of this.#edited) {
      if (Object.hasOwn(this.#before, name)) setOwn(this.#fields, name, this.#before[name]);
      else Reflect.deleteProperty(this.#fields, name);
    }
  }
}
