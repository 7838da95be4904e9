import { randomUUID } from 'node:crypto';
import { link, mkdir, readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../errors.js';
import { repeat } from '../repeat.js';

const HEARTBEAT_MS = 5_000;
const SILENCE_OF_THE_DEAD_MS = 30_000;

interface Owner {
  host: string;
  pid: number;
  /** Tells the owner from a later process with its pid. Linux only. */
  startTicks?: string;
}

export interface FolderLock {
  release(): Promise<void>;
}

async function processStatus(pid: number): Promise<{ state: string; startTicks: string } | undefined> {
  const line = await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => undefined);
  const fields = line?.slice(line.lastIndexOf(')') + 2).split(' ');
  return fields && { state: fields[0], startTicks: fields[19] };
}

async function isRunning({ pid, startTicks }: Owner): Promise<boolean> {
  const status = await processStatus(pid);
  if (status) return status.state !== 'Z' && status.startTicks === startTicks;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

async function livingOwner(claim: string): Promise<Owner | undefined> {
  const text = await readFile(claim, 'utf8').catch((error) =>
    codeOf(error) === 'ENOENT' ? '' : Promise.reject(error),
  );
  if (!text.endsWith('}')) return undefined;
  const owner = JSON.parse(text) as Owner;
  // A process on another host, or in another container, can only be judged by its heartbeat.
  const alive =
    owner.host === hostname()
      ? await isRunning(owner)
      : Date.now() - (await stat(claim)).mtimeMs < SILENCE_OF_THE_DEAD_MS;
  return alive ? owner : undefined;
}

async function createWhole(path: string, text: string): Promise<boolean> {
  const draft = `${path}.${randomUUID()}`;
  await writeFile(draft, text);
  try {
    await link(draft, path);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  } finally {
    await rm(draft);
  }
}

/**
 * Makes this process the only user of a data folder. Claims are numbered files and the highest one holds, so taking
 * over from a dead owner means creating the next number, which only one of several rivals can do.
 */
export async function lockFolder(folder: string): Promise<FolderLock> {
  const claims = join(folder, 'lock');
  const claim = (number: number) => join(claims, String(number));
  const highest = async () => Math.max(0, ...(await readdir(claims)).map(Number).filter(Number.isInteger));
  const self: Owner = {
    host: hostname(),
    pid: process.pid,
    startTicks: (await processStatus(process.pid))?.startTicks,
  };
  await mkdir(claims, { recursive: true });

  for (;;) {
    const last = await highest();
    const owner = await livingOwner(claim(last));
    if (owner) {
      throw new Error(
        `The data folder ${folder} is in use by process ${owner.pid} on ${owner.host}. Stop it, or choose another folder with --data.`,
      );
    }
    const mine = claim(last + 1);
    if (!(await createWhole(mine, JSON.stringify(self))) || (await highest()) !== last + 1) continue;
    await rm(claim(last), { force: true });
    const touch = () => utimes(mine, new Date(), new Date());
    const heartbeat = repeat(touch, HEARTBEAT_MS, () => undefined);
    return { release: () => heartbeat.stop().then(() => writeFile(mine, '')) };
  }
}
