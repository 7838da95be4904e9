import { spawn } from 'node:child_process';
import { mkdirSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const BYTES = 16 * 2 ** 20;

/** Spool space that can be filled without filling the machine's own disk. */
export interface SmallDisk {
  kind: 'tmpfs' | 'injected ENOSPC';
  path: string;
  /** For the processes that use it. */
  env: NodeJS.ProcessEnv;
  fill(): void;
  free(): void;
  close(): void;
}

/** The mount is in a namespace of its own, and so goes away with this process however that ends. */
async function mountTmpfs(folder: string): Promise<SmallDisk | undefined> {
  const script = `mount -t tmpfs -o size=${BYTES} tmpfs "$0" && echo mounted && exec cat`;
  const holder = spawn('unshare', ['-rm', 'sh', '-c', script, folder], { stdio: ['pipe', 'pipe', 'ignore'] });
  const mounted = await new Promise<boolean>((resolve) => {
    holder.stdout.once('data', () => resolve(true));
    holder.on('error', () => resolve(false)).on('exit', () => resolve(false));
  });
  if (!mounted) return undefined;
  const path = `/proc/${holder.pid}/root${folder}`;
  const ballast = join(path, 'ballast');
  return {
    kind: 'tmpfs',
    path,
    env: {},
    fill() {
      const { blocks, bsize } = statfsSync(path);
      if (blocks * bsize !== BYTES) throw new Error(`${path} is not the small disk.`);
      try {
        writeFileSync(ballast, Buffer.alloc(BYTES), { flag: 'a' });
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error;
      }
    },
    free: () => rmSync(ballast, { force: true }),
    close: () => void holder.kill(),
  };
}

function pretend(path: string): SmallDisk {
  const flag = join(path, 'full');
  const preload = pathToFileURL(join(import.meta.dirname, 'inject-enospc.js')).href;
  return {
    kind: 'injected ENOSPC',
    path,
    env: { NODE_OPTIONS: `--import=${preload}`, DISK_FULL_FLAG: flag },
    fill: () => writeFileSync(flag, ''),
    free: () => rmSync(flag, { force: true }),
    close() {},
  };
}

export async function openSmallDisk(folder: string): Promise<SmallDisk> {
  mkdirSync(folder);
  return (await mountTmpfs(folder)) ?? pretend(folder);
}
