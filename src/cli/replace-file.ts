import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';

/** After a crash or a full disk, the file is wholly old or wholly new. Its permissions stay, and so does a link to it. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  if (old && !old.isFile()) return fs.writeFileSync(path, bytes);
  if (old) fs.accessSync(path, fs.constants.W_OK);
  const target = old ? fs.realpathSync(path) : path;
  fs.mkdirSync(dirname(target), { recursive: true });
  const partial = join(dirname(target), `.${randomBytes(8).toString('hex')}.partial`);
  const file = fs.openSync(partial, 'wx');
  try {
    try {
      if (old) fs.fchmodSync(file, old.mode);
      fs.writeFileSync(file, bytes);
      fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
    fs.renameSync(partial, target);
  } finally {
    fs.rmSync(partial, { force: true });
  }
}
