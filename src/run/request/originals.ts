import type { Request } from 'express';
import { copyData, isStructured } from '../../support/json-copy';
import { defineOwn, setOwn, shadow } from '../../support/values';
import { hasContent } from './peek';
import { isEmpty, isSameData } from './request-data';

/** One part of a request as it came, from just before the first edit to it. */
export interface Original {
  /** Whether the part differed after any edit. */
  readonly isEdited: boolean;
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
    if (this.#req.readableEnded && !hadEnded) return true;
    if (this.isEdited && isSameData(body, this.#original)) return true;
    // The bytes were read earlier, as for a signature, and are parsed only now.
    const wasUnparsed = !isStructured(seen) || isEmpty(this.#original);
    return wasUnparsed && hasContent(this.#req) && isStructured(body) && !isSameData(body, seen);
  }

  #look(): unknown {
    this.#hadEnded = this.#req.readableEnded;
    return (this.#seen = this.#req.body as unknown);
  }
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
export function pinQuery(req: Request): (() => void) | undefined {
  const isFixed = Object.getOwnPropertyDescriptor(req, 'query')?.configurable === false;
  return isFixed ? undefined : shadow(req, { query: req.query });
}

export class OriginalHeaders implements Original {
  #before: Request['headers'] = {};
  readonly #replaced = new Map<string, Request['headers'][string]>();
  readonly #req: Request;

  constructor(req: Request) {
    this.#req = req;
  }

  get isEdited(): boolean {
    return this.#replaced.size > 0;
  }

  beforeEdits(): void {
    this.#before = { ...this.#req.headers };
  }

  afterEdits(): void {
    const { headers } = this.#req;
    for (const name of Object.keys({ ...this.#before, ...headers })) {
      if (headers[name] !== this.#before[name] && !this.#replaced.has(name))
        this.#replaced.set(name, this.#before[name]);
    }
  }

  restore(): void {
    for (const [name, value] of this.#replaced) {
      if (value === undefined) Reflect.deleteProperty(this.#req.headers, name);
      else this.#req.headers[name] = value;
    }
  }
}
