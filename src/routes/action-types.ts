import type { NextFunction, Request, Response } from 'express';
import type { Description } from './description';
import type { Schema } from '../validation/schema';

/** The schemas of an `action()`, and the fields of `.describe()`. */
export interface ActionDefinition<
  Params = Schema,
  Query = Schema,
  Body = Schema,
  Returns = Description['returns'],
> extends Omit<Description, 'returns'> {
  /** Validates the path's parameters, and gives `req.params` its type. */
  readonly params?: Params;
  /** Validates the query, and gives `req.query` its type. */
  readonly query?: Query;
  /** Validates the body, and gives `req.body` its type. */
  readonly body?: Body;
  /** What a successful reply holds. The compiler checks the result against it. */
  readonly returns?: Returns;
}

/** The type of a value that has passed a schema, or `Otherwise` if the schema does not tell. */
export type Output<Of, Otherwise = unknown> = Of extends { readonly '~standard': infer Standard }
  ? Standard extends { readonly types?: { readonly output: infer Value } | undefined }
    ? Value
    : unknown
  : Of extends abstract new (...args: never[]) => infer Instance
    ? Instance
    : Of extends readonly [infer Item]
      ? Output<Item>[]
      : Otherwise;

/** A value whose JSON is that of a `T`: it needs no methods, and a `Date` may stand for a string. */
type Sendable<T> = T extends string
  ? string extends T
    ? string | Date
    : T
  : T extends number | boolean | Date | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
    ? T
    : T extends readonly unknown[]
      ? T[number][] extends T
        ? readonly Sendable<T[number]>[]
        : { readonly [At in keyof T]: Sendable<T[At]> }
      : T extends object
        ? { [Key in keyof T as DataKey<Key, T[Key]>]: Sendable<T[Key]> }
        : T;

/** Leaves out a method, and "any other key" of a loose object, which no interface would fit. */
type DataKey<Key, Value> = unknown extends Value
  ? string extends Key
    ? never
    : Key
  : [Value] extends [(...args: never[]) => unknown]
    ? never
    : Key;

/** The results that are not sent as JSON. */
type RawResult =
  | Response
  | globalThis.Response
  | Blob
  | Uint8Array
  | NodeJS.ReadableStream
  | { getReader(): unknown }
  | AsyncGenerator<string | Uint8Array>;

/** What the function of an `action()` may return or resolve to, where `returns` describes a `T`. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a function may have no `return`
type ActionResult<T> = Sendable<T> | RawResult | void;

/**
 * The function of an `action()`. If its result does not fit, this is a sentence instead, since the
 * compiler's own account of a wrong promise names the field only after many lines.
 */
export type ActionHandler<Req, Result, Returns> = unknown extends Returns
  ? Handler<Req, unknown>
  : // Most results have the schema's own type, which is the quickest to check.
    [Awaited<Result>] extends [Returns]
    ? Handler<Req, Result>
    : [Awaited<Result>] extends [ActionResult<Returns>]
      ? Handler<Req, Result>
      : `Does not fit returns: ${Misfits<Exclude<Awaited<Result>, ActionResult<Returns>>, Sendable<Returns>, 'result', []>}`;

type Handler<Req, Result> = (req: Req, res: Response, next: NextFunction) => Result;

type List = readonly unknown[];

/** Says where `Got` differs from `Wanted`. `Depth` ends the search in a recursive type. */
type Misfits<Got, Wanted, Path extends string, Depth extends List> = Got extends Wanted
  ? never
  : OrElse<
      Depth['length'] extends 6
        ? never
        : Got extends List
          ? ItemMisfits<Got[number], Extract<Wanted, List>, Path, [...Depth, 0]>
          : Got extends object
            ? FieldMisfits<Got, Exclude<Extract<Wanted, object>, List | Date>, Path, [...Depth, 0]>
            : never,
      `${Path} has the wrong type`
    >;

type ItemMisfits<Item, Wanted, Path extends string, Depth extends List> = Wanted extends List
  ? Misfits<Item, Wanted[number], `${Path}[]`, Depth>
  : never;

type FieldMisfits<Got, Wanted, Path extends string, Depth extends List> = Wanted extends object
  ? {
      [Key in keyof Wanted & string]: Key extends keyof Got
        ? Misfits<Got[Key], Wanted[Key], `${Path}.${Key}`, Depth>
        : undefined extends Wanted[Key]
          ? never
          : `${Path}.${Key} is missing`;
    }[keyof Wanted & string]
  : never;

type OrElse<Found, Otherwise> = [Found] extends [never] ? Otherwise : Found & string;

/**
 * What `action()` gives. Its type names no schema, so that a newer controller can override it with
 * an action of other schemas.
 */
export type TypedAction<PathParams = Request['params']> = {
  run(
    req: Request<PathParams> | Request<unknown, unknown, unknown, unknown>,
    res: Response,
    next?: NextFunction,
  ): unknown;
}['run'];
