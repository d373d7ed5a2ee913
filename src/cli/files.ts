import { randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. The text must start with ASCII. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  let encoding = 'utf-8';
  if (bytes[0] === 0xfe || bytes[0] === 0) encoding = 'utf-16be';
  else if (bytes[0] === 0xff || bytes[1] === 0) encoding = 'utf-16le';
  return new TextDecoder(encoding).decode(bytes);
}

/** A reader, or a crash, sees the old file or the new one, and never a part. */
export function replaceFile(path: string, text: string): void {
  const target = existsSync(path) ? realpathSync(path) : path;
  const draft = `${target}.${randomUUID()}.tmp`;
  mkdirSync(dirname(target), { recursive: true });
  try {
    writeFileSync(draft, text, { flush: true });
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}
