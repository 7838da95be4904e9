import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');

/** The least wall time in milliseconds of a call, repeated for as long as the budget lasts. */
export function bestTime(call: () => unknown, budgetMilliseconds = 400): number {
  const end = performance.now() + budgetMilliseconds;
  let best = Infinity;
  do {
    const start = performance.now();
    call();
    best = Math.min(best, performance.now() - start);
  } while (performance.now() < end);
  return best;
}

/** A path among the real data, which are not part of the project; undefined, with a notice, where it is absent. */
export function findShared(...parts: string[]): string | undefined {
  const path = join(process.env.SLITWORKS_SHARED ?? join(root, '../shared'), ...parts);
  if (existsSync(path)) return path;
  console.error(`Skipping what needs ${path}.`);
  return undefined;
}

const REPORT_USAGE = `
  import { writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

export interface ProcessOptions {
  cwd?: string;
  /** The cores to which `taskset` holds it, such as `0,1`. */
  cores?: string;
}

/** Runs the built command in a new process. */
export function timeCommand(args: string[], options?: ProcessOptions) {
  return timeNode([join(root, 'dist/slitworks.js'), ...args], options);
}

/** Runs a new Node.js process. Memory and CPU time cover its threads, but no child process. */
export function timeNode(
  args: string[],
  { cwd, cores }: ProcessOptions = {},
): { seconds: number; cpuSeconds: number; megabytes: number } {
  const preload = `--import=data:text/javascript,${encodeURIComponent(REPORT_USAGE)}`;
  const [program, ...words] = [...(cores ? ['taskset', '-c', cores] : []), process.execPath, preload, ...args];
  const start = performance.now();
  const run = spawnSync(program, words, {
    cwd,
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  const seconds = (performance.now() - start) / 1000;
  if (run.status !== 0)
    throw new Error(`${args.slice(0, 3).join(' ')} ended with ${run.status ?? run.signal}: ${run.stderr}`);
  const usage = JSON.parse(String(run.output[3])) as NodeJS.ResourceUsage;
  return {
    seconds,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: (usage.maxRSS * 1024) / 1e6,
  };
}
