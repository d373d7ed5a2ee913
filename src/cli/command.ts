import type { ApiModel } from '../table/registry';

/** All flags, as `parseArgs` takes them. */
export const FLAGS = {
  export: { type: 'string' },
  require: { type: 'string', short: 'r', multiple: true },
  import: { type: 'string', multiple: true },
  json: { type: 'boolean' },
  out: { type: 'string' },
  title: { type: 'string' },
  'base-path': { type: 'string' },
  lock: { type: 'string' },
  update: { type: 'boolean' },
  strict: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export type FlagName = keyof typeof FLAGS;

export type Flags = {
  readonly [Name in FlagName]?: (typeof FLAGS)[Name] extends { multiple: true }
    ? string[]
    : (typeof FLAGS)[Name]['type'] extends 'string'
      ? string
      : boolean;
};

export interface Outcome {
  readonly output: string;
  /** For stderr. */
  readonly notes?: string;
  readonly exitCode?: number;
}

export interface Command {
  readonly summary: string;
  /** The arguments after the module. */
  readonly arguments: readonly string[];
  /** Its own flags, each with its spelling for the help. */
  readonly flags: Partial<Record<FlagName, string>>;
  readonly run: (model: ApiModel, args: readonly string[], flags: Flags) => Outcome;
}
