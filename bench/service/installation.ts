import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Closers } from '../../src/service/closers.js';
import { startServers } from '../../test/support/servers.js';
import { Program } from './program.js';
import { openSmallDisk, type SmallDisk } from './small-disk.js';

const BIN = resolve(import.meta.dirname, '../../dist/slitworks.js');
const WORKERS = 2;

export type DeploymentKind = 'embedded' | 'shared';

/** The built command as real processes, on loopback and in a folder of their own. */
export interface Installation {
  apis: Program[];
  /** Empty if embedded, where the API's process runs the jobs. */
  workers: Program[];
  servers?: Awaited<ReturnType<typeof startServers>>;
  disk?: SmallDisk;
  /** Makes a project, and returns a key to it. */
  newKey(project: string): string;
}

export interface InstallationOptions {
  /** Of a shared deployment: its API processes, and whether they and the workers spool to a disk that can be filled. */
  apis?: number;
  smallDisk?: boolean;
  env?: Record<string, string>;
}

/** The caller's own settings must not lead a run to a real installation. */
const neutralEnv = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(DATABASE_|REDIS_|S3_|AWS_|SLITWORKS_)/.test(name)),
  );

async function install(kind: DeploymentKind, options: InstallationOptions, closers: Closers): Promise<Installation> {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-load-'));
  closers.add(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  const servers = kind === 'shared' ? await startServers() : undefined;
  closers.add(() => servers?.close());
  const disk = servers && options.smallDisk ? await openSmallDisk(join(folder, 'disk')) : undefined;
  closers.add(() => disk?.close());

  const env = {
    ...neutralEnv(),
    AWS_EC2_METADATA_DISABLED: 'true',
    SLITWORKS_WARM_UP: '0',
    ...servers?.env,
    ...disk?.env,
    ...options.env,
  };
  const dataOf = (command: string, index: number) => join(disk?.path ?? folder, `${command}-${index}`);
  const programs = (count: number, command: string, ...flags: string[]) =>
    Array.from({ length: count }, (_, index) => {
      const program = new Program([BIN, command, '--data', dataOf(command, index), ...flags], env);
      closers.add(() => program.stop());
      return program;
    });
  const apis = programs(servers ? (options.apis ?? 1) : 1, 'serve', '--port=0', `--workers=${servers ? 0 : WORKERS}`);
  const workers = programs(servers ? WORKERS : 0, 'worker', '--workers=1');
  await Promise.all([...apis, ...workers].map((program) => program.start()));
  function newKey(project: string): string {
    const args = [BIN, 'keys', 'create', '--project', project, '--data', dataOf('serve', 0)];
    return execFileSync(process.execPath, args, { env, stdio: 'pipe', encoding: 'utf8' }).trim();
  }
  return { apis, workers, servers, disk, newKey };
}

export async function withInstallation<T>(
  kind: DeploymentKind,
  options: InstallationOptions,
  use: (installation: Installation) => Promise<T>,
): Promise<T> {
  const closers = new Closers();
  try {
    return await use(await install(kind, options, closers));
  } finally {
    await closers.close();
  }
}
