import { createHash } from 'node:crypto';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

export interface SpooledFile {
  path: string;
  sha256: string;
  size: number;
}

/** Disk space of one process for bytes on their way into or out of the store. */
export interface Spool {
  /** Lends an empty folder, and removes it however the work ends. */
  withFolder<T>(work: (folder: string) => Promise<T>): Promise<T>;
}

/** Clears what a killed predecessor left in `root`. */
export async function openSpool(root: string): Promise<Spool> {
  await rm(root, { recursive: true, force: true });
  await mkdir(root, { recursive: true });
  return {
    async withFolder(work) {
      const folder = await mkdtemp(join(root, 'work-'));
      try {
        return await work(folder);
      } finally {
        await rm(folder, { recursive: true, force: true, maxRetries: 3 });
      }
    },
  };
}

export async function spoolFile(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  path: string,
): Promise<SpooledFile> {
  const hash = createHash('sha256');
  let size = 0;
  async function* measured() {
    for await (const chunk of chunks) {
      hash.update(chunk);
      size += chunk.length;
      yield chunk;
    }
  }
  await writeFile(path, measured());
  return { path, sha256: hash.digest('hex'), size };
}
