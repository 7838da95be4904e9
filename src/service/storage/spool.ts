import { createHash, randomBytes } from 'node:crypto';
import { mkdir, mkdtemp, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../errors.js';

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

const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
/** In a container, every start has the same pid. */
const RUN = randomBytes(4).toString('hex');
/** A process on another host cannot be asked whether it lives. */
const ABANDONED_MS = 2 * 86_400_000;

async function isAbandoned(root: string, name: string): Promise<boolean> {
  const [, host, pid, run] = /^work-(\w+)-(\d+)-(\w+)-/.exec(name) ?? [];
  if (!host) return true;
  const changed = (await stat(join(root, name)).catch(() => undefined))?.mtimeMs ?? 0;
  if (Date.now() - changed > ABANDONED_MS) return true;
  if (host !== HOST) return false;
  if (Number(pid) === process.pid) return run !== RUN;
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

/** Clears what killed processes left in `root`, which living ones may share. */
export async function openSpool(root: string): Promise<Spool> {
  await mkdir(root, { recursive: true });
  for (const name of await readdir(root)) {
    if (await isAbandoned(root, name)) await rm(join(root, name), { recursive: true, force: true, maxRetries: 3 });
  }
  return {
    async withFolder(work) {
      const folder = await mkdtemp(join(root, `work-${HOST}-${process.pid}-${RUN}-`));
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
