import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect } from 'chai';
import { cleanUps } from '../support/setup.cjs';

/** Runs a command to its end, and gives its stdout. */
export function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  expect(status, `${command} ${args.join(' ')}\n${error ?? ''}${stdout}${stderr}`).to.equal(0);
  return stdout;
}

/** Starts a process, which is stopped with its children when the test ends. */
export function start(command, args, options = {}) {
  const child = spawn(command, args, {
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
    ...options,
  });
  const exited = once(child, 'exit');
  cleanUps.push(async () => {
    if (child.exitCode === null) process.kill(-child.pid);
    await exited;
  });
  return child;
}

/** What a process has printed, as soon as it matches. */
export function printed(child, pattern) {
  let text = '';
  return new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => pattern.test((text += chunk)) && resolve(text));
    child.on('close', () => reject(new Error(`The process ended after: ${text}`)));
  });
}

export function executable(name) {
  const path = [...process.env.PATH.split(delimiter), '/usr/sbin']
    .map((folder) => join(folder, name))
    .find(existsSync);
  expect(path, `${name} is not installed`).to.be.a('string');
  return path;
}
