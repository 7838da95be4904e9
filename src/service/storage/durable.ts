import { mkdir, open, readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';

async function syncPath(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

export const syncFile = (path: string): Promise<void> => syncPath(path, 'r+');

/** Makes a folder's entries durable. Windows cannot open a folder, and journals its entries. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform !== 'win32') await syncPath(path, 'r');
}

export async function syncTree(folder: string): Promise<void> {
  const entries = await readdir(folder, { withFileTypes: true });
  await Promise.all(entries.filter((entry) => entry.isDirectory()).map(({ name }) => syncTree(join(folder, name))));
  for (const { name } of entries.filter((entry) => entry.isFile())) await syncFile(join(folder, name));
  await syncFolder(folder);
}

/** Creates a folder and its parents so that they outlast a power cut. */
export async function makeDurableFolder(path: string): Promise<void> {
  const firstMade = await mkdir(path, { recursive: true });
  if (firstMade === undefined) return;
  const existing = dirname(resolve(firstMade));
  for (let made = resolve(path); made !== existing; made = dirname(made)) await syncFolder(dirname(made));
}
