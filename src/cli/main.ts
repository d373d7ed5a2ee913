#!/usr/bin/env node
import { messageOf } from '../errors/config-error';
import type { Outcome } from './command';
import { run } from './run';
import { oneLine } from './text';

// Whatever the user's module prints goes to stderr, so that stdout holds the result alone.
const print = process.stdout.write.bind(process.stdout);
process.stdout.write = process.stderr.write.bind(process.stderr);

let isFinished = false;

/** Exits once all is written, even if the module has left a server or a timer open. */
function finish({ output, notes = '', exitCode = 0 }: Outcome): void {
  if (isFinished) return;
  isFinished = true;
  process.exitCode = exitCode;
  print(output, () => process.stderr.write(notes, () => process.exit(exitCode)));
}

function fail(error: unknown): void {
  finish({ output: '', notes: `lapiv: ${oneLine(messageOf(error))}\n`, exitCode: 2 });
}

process.on('uncaughtException', (error: NodeJS.ErrnoException | undefined) => {
  // The module's server is not needed, and the running app may have its port.
  if (error?.syscall !== 'listen') fail(error);
});
// A module that ends the process must not look like a check that passed.
process.on('exit', () => {
  if (isFinished) return;
  process.stderr.write('lapiv: The process ended before the module had loaded.\n');
  process.exitCode = 2;
});

run(process.argv.slice(2)).then(finish, fail);
