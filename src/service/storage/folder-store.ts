import { constants } from 'node:fs';
import { access, open, readdir, rename, rm, stat, utimes } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { makeDurableFolder, syncFile, syncFolder } from './durable.js';
import type { ObjectStore } from './object-store.js';

/** Objects as files under `root`, which must be on the spool's file system. */
export async function openFolderStore(root: string): Promise<ObjectStore> {
  await makeDurableFolder(root);

  async function* keysUnder(prefix: string): AsyncIterable<string> {
    for (const entry of await readdir(join(root, prefix), { withFileTypes: true })) {
      if (entry.isDirectory()) yield* keysUnder(`${prefix}${entry.name}/`);
      else yield prefix + entry.name;
    }
  }

  // Changes take turns, so that a removal cannot fall between the same object's renewal and its row.
  let lastChange: Promise<unknown> = Promise.resolve();
  function inTurn<T>(change: () => Promise<T>): Promise<T> {
    const result = lastChange.then(change);
    lastChange = result.catch(() => undefined);
    return result;
  }

  return {
    async put(key, file) {
      const path = join(root, key);
      await utimes(file, new Date(), new Date());
      await syncFile(file);
      await inTurn(async () => {
        await makeDurableFolder(dirname(path));
        await rename(file, path);
      });
      await syncFolder(dirname(path));
    },
    read: async (key, range) => (await open(join(root, key))).createReadStream({ ...range, highWaterMark: 1 << 20 }),
    localPath: async (key) => join(root, key),
    keys: () => keysUnder(''),
    removeIfPutDuring: (key, { from, to }) =>
      inTurn(async () => {
        const { mtime } = await stat(join(root, key));
        if (mtime < from || mtime > to) return false;
        await rm(join(root, key));
        return true;
      }),
    check: () => access(root, constants.R_OK | constants.W_OK),
  };
}
