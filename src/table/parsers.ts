import { json, raw, text, urlencoded } from 'express';
import type { Step } from '../support/steps';

const PARSER_NAMES = new Set(['jsonParser', 'urlencodedParser', 'textParser', 'rawParser']);

/** A minifier takes a parser's name away, but all parsers of one kind have the same source text. */
let namesBySource: ReadonlyMap<string, string> | undefined;

/** The usual name of one of Express's own body parsers. Undefined for any other middleware. */
export function parserNameOf(step: Step): string | undefined {
  if (PARSER_NAMES.has(step.name)) return step.name;
  namesBySource ??= new Map([
    [String(raw()), 'rawParser'],
    [String(text()), 'textParser'],
    [String(urlencoded({ extended: false })), 'urlencodedParser'],
    [String(json()), 'jsonParser'],
  ]);
  return namesBySource.get(Function.prototype.toString.call(step));
}
