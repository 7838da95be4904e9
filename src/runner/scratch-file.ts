import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Scratch } from '../spectro/detector/pixel-shelf.js';

/** A file that is made at its first use. It has no name, so even a process that is killed leaves nothing behind. */
export function scratchFile(folder: string): Scratch & { close(): void } {
  let file: number | undefined;
  let size = 0;
  function open(): number {
    const path = join(folder, `.slitworks-scratch-${randomBytes(8).toString('hex')}`);
    const opened = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return opened;
  }
  return {
    append(values) {
      try {
        writeFileSync((file ??= open()), values);
      } catch (error) {
        (error as Error).message =
          `Frames that do not fit in memory cannot be kept in ${folder}: ${(error as Error).message}`;
        throw error;
      }
      size += values.byteLength;
      return size - values.byteLength;
    },
    read(offset, into) {
      if (file !== undefined && readSync(file, into, 0, into.byteLength, offset) === into.byteLength) return;
      throw new Error(`The scratch file in ${folder} has lost its end.`);
    },
    close() {
      if (file !== undefined) closeSync(file);
      file = undefined;
    },
  };
}
