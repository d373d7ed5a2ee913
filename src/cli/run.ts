import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../errors/config-error';
import { type Command, FLAGS, type Flags, type Outcome } from './command';
import { check } from './commands/check';
import { diff } from './commands/diff';
import { openapi } from './commands/openapi';
import { retire } from './commands/retire';
import { routes } from './commands/routes';
import { loadModel } from './load';
import { toLines } from './text';
import { UsageError } from './usage-error';

const COMMANDS = new Map<string, Command>(Object.entries({ routes, openapi, diff, check, retire }));
const COMMON_FLAGS = ['export', 'require', 'import'];

/** Carries out a command line. */
export async function run(argv: readonly string[]): Promise<Outcome> {
  const { flags, positionals } = parse(argv);
  const [name, module, ...args] = positionals;
  if (flags.help) return { output: help() };
  if (flags.version) return { output: `${ownVersion()}\n` };
  if (name === undefined) return { output: '', notes: help(), exitCode: 2 };

  const command = COMMANDS.get(name);
  if (!command)
    throw new UsageError(
      `There is no command ${name}. Use one of: ${[...COMMANDS.keys()].join(', ')}.`,
    );
  const foreign = Object.keys(flags).find(
    (flag) => !COMMON_FLAGS.includes(flag) && !(flag in command.flags),
  );
  if (foreign)
    throw new UsageError(
      `lapiv ${name} has no flag --${foreign}. Usage: ${usageOf(name, command)}`,
    );
  if (module === undefined || args.length !== command.arguments.length) {
    throw new UsageError(`Wrong number of arguments. Usage: ${usageOf(name, command)}`);
  }

  const { export: exportName, require: requires = [], import: imports = [] } = flags;
  return command.run(await loadModel({ module, exportName, requires, imports }), args, flags);
}

function parse(args: readonly string[]): { flags: Flags; positionals: string[] } {
  try {
    const { values, positionals } = parseArgs({
      args: [...args],
      options: FLAGS,
      allowPositionals: true,
    });
    return { flags: values, positionals };
  } catch (cause) {
    throw new UsageError(`${messageOf(cause).replace(/\.\s.*/s, '')}. See lapiv --help.`, {
      cause,
    });
  }
}

function usageOf(name: string, command: Command): string {
  return ['lapiv', name, '<module>', ...command.arguments, ...Object.values(command.flags)].join(
    ' ',
  );
}

function help(): string {
  return toLines([
    'Usage: lapiv <command> <module> [options]',
    '',
    ...[...COMMANDS].flatMap(([name, command]) => [
      `  ${usageOf(name, command)}`,
      `      ${command.summary}`,
    ]),
    '',
    'Options:',
    '  --export <name>     The export of <module> that is the API router',
    '                      if that is neither apiRouter nor the default export',
    '  --require <loader>  Load this first, as node --require does',
    '  --import <loader>   Load this first, as node --import does',
    '  -h, --help          Print this help',
    '  -v, --version       Print the version of express-lapiv',
    '',
    'Exit codes:',
    '  0  Done',
    '  1  The check failed',
    '  2  The arguments are wrong, or the module or the lock file cannot be read',
  ]);
}

function ownVersion(): string {
  const manifest = readFileSync(join(__dirname, '..', '..', 'package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
