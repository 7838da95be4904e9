import {
  closeSync,
  existsSync,
  fchmodSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Replaces a file only once all of its pieces have come, so it may be their source. A device or a pipe is written to. */
export async function writeOutputFile(
  path: string,
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): Promise<void> {
  const old = statSync(path, { throwIfNoEntry: false });
  if (old?.isDirectory()) throw new Error(`${path} is a folder.`);
  if (!existsSync(dirname(path))) throw new Error(`There is no folder ${dirname(path)}.`);
  const target = old?.isFile() ? realpathSync(path) : path;
  const temporary =
    old && !old.isFile() ? undefined : join(dirname(target), `.${basename(target)}.${process.pid}.partial`);
  const file = openSync(temporary ?? target, 'w');
  try {
    try {
      if (old && temporary) fchmodSync(file, old.mode);
      for await (const piece of pieces) writeFileSync(file, piece);
    } finally {
      closeSync(file);
    }
    if (temporary) renameSync(temporary, target);
  } finally {
    if (temporary) rmSync(temporary, { force: true });
  }
}
