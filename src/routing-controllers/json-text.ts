import type { NextFunction, Request, Response } from 'express';
import type { ParamMetadata } from 'routing-controllers';
import { isErrorStep, type Step, withNameOf } from '../support/steps';
import { setOwn } from '../support/properties';
import { isRecord } from '../support/values';

// routing-controllers reads text as JSON where a parameter is an object, after all middleware.

const TEXT_TYPES = ['number', 'string', 'boolean', 'date', 'array'];

export function readsTextAsJson({ parse, isTargetObject, targetName }: ParamMetadata): boolean {
  return (parse || isTargetObject) && !TEXT_TYPES.includes(targetName);
}

/** The object or list that a text holds. Any other value stays, for routing-controllers to judge. */
export function parseIfText(value: unknown): unknown {
  if (typeof value !== 'string' || !/^\s*[[{]/.test(value)) return value;
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}

/** Parses such text as soon as `reader` has put it into the body, so that it cannot get past the changes. */
export function parsingText(reader: Step, params: readonly ParamMetadata[]): Step {
  const parsed = params.filter((param) => param.type.startsWith('body') && readsTextAsJson(param));
  if (parsed.length === 0 || isErrorStep(reader)) return reader;

  const parseParams = (req: Request): void => {
    for (const { name } of parsed) {
      const body: unknown = req.body;
      if (!name) req.body = parseIfText(body);
      else if (isRecord(body) && Object.hasOwn(body, name))
        setOwn(body, name, parseIfText(body[name]));
    }
  };
  return withNameOf(reader, (req: Request, res: Response, next: NextFunction) =>
    reader(req, res, (signal?: unknown) => {
      if (!signal) parseParams(req);
      next(signal);
    }),
  );
}
