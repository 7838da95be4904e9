import { closeSync, lstatSync, mkdirSync, openSync, readSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isTarHeader, TAR_BLOCK } from '../../formats/listing/tar.js';

export interface Output {
  write(content: string | Uint8Array): void;
  close(): void;
}

/** Throws if writing to a path would destroy what the user may want. */
export type Guard = (path: string, kind: 'log' | 'data') => void;

const FLUSH_LENGTH = 2 ** 16;

function identity(path: string): string | undefined {
  try {
    const status = statSync(path, { bigint: true });
    return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
  } catch {
    return undefined;
  }
}

function holdsData(path: string): boolean {
  const start = Buffer.alloc(TAR_BLOCK);
  const descriptor = openSync(path, 'r');
  const length = readSync(descriptor, start);
  closeSync(descriptor);
  return isTarHeader(start) || /^(SIMPLE *=|BZh\d)|\0/.test(start.toString('latin1', 0, length));
}

/** An input is never replaced, and other data only with `overwrite`. An earlier log is. */
export function guardOf(inputs: readonly string[], overwrite = false): Guard {
  let identities: Set<string | undefined> | undefined;
  return (path, kind) => {
    const id = identity(path);
    if (id && (identities ??= new Set(inputs.map(identity))).has(id)) {
      throw new Error(`${path} is an input, and is not replaced. Choose another name.`);
    }
    const taken = kind === 'log' ? id && holdsData(path) : lstatSync(path, { throwIfNoEntry: false });
    if (taken && !overwrite) throw new Error(`${path} exists. Choose another name, or add --overwrite.`);
  };
}

/** A log file, or standard output. Text is gathered into large writes, except for a terminal. */
export function openOutput(path?: string): Output {
  if (path !== undefined) mkdirSync(dirname(path), { recursive: true });
  const descriptor = path === undefined ? undefined : openSync(path, 'w');
  const send = (content: string | Uint8Array) =>
    descriptor === undefined ? process.stdout.write(content) : writeFileSync(descriptor, content);
  const atOnce = descriptor === undefined && process.stdout.isTTY;
  let pending = '';
  const flush = () => {
    if (pending) send(pending);
    pending = '';
  };
  return {
    write(content) {
      if (typeof content === 'string') {
        if ((pending += content).length >= FLUSH_LENGTH || atOnce) flush();
        return;
      }
      flush();
      send(content);
    },
    close() {
      flush();
      if (descriptor !== undefined) closeSync(descriptor);
    },
  };
}

/** All of one input's files or, if a name is taken, none. Each takes its name only once it is whole. */
export function writeParts(parts: readonly { name: string; bytes: Uint8Array }[], guard: Guard): void {
  for (const { name } of parts) guard(name, 'data');
  for (const { name, bytes } of parts) {
    const partial = `${name}.${process.pid}.partial`;
    mkdirSync(dirname(name), { recursive: true });
    writeFileSync(partial, bytes, { flag: 'wx' });
    renameSync(partial, name);
  }
}
