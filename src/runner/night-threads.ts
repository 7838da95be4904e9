import { totalmem } from 'node:os';
import type { FoundFile } from './find-frames.js';
import { namedPlugins } from './plugins/names.js';
import type { Tasks } from './tasks.js';
import { runInOwnThread } from './own-thread.js';
import { createWorkerPool, type TaskRunner } from './worker-pool.js';

const MEMORY_PER_WORKER = 2 ** 30;
/** A night seldom has more steps that can run at once. */
const MOST_WORKERS = 16;
/** A night up to this size is over before V8 has finished compiling, which takes a second core for each thread. */
const SHORT_NIGHT = { files: 24, storedBytes: 32 * 2 ** 20, pixels: 16e6 };

export interface NightThreads {
  /** What should run the tasks. Give the raw `pixels` once they are known: compression hides how long a night is. */
  runner(tasks: Tasks, pixels?: number): TaskRunner;
  /** A thread for light work, where the caller's own does the rest and a core is left. */
  aside(): TaskRunner | undefined;
  close(): void;
}

/** Chooses between worker threads and the caller's own. Workers that are sure to be needed start at once. */
export function startNightThreads(files: readonly FoundFile[], cores: number, runsSteps: boolean): NightThreads {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const most = Math.max(1, Math.min(cores, MOST_WORKERS, files.length, Math.floor(memory / MEMORY_PER_WORKER)));
  const storedBytes = files.reduce((total, { size }) => total + size, 0);
  const isShort = files.length <= SHORT_NIGHT.files && storedBytes <= SHORT_NIGHT.storedBytes;
  const threads = isShort ? Math.max(1, Math.min(most, cores >> 1)) : most;
  // A plugin that ends its thread must cost its step alone.
  let pool = threads > 1 || namedPlugins().length > 0 ? createWorkerPool(threads) : undefined;
  const aside = !pool && most > 1 && runsSteps ? createWorkerPool(1, Infinity) : undefined;
  let own: TaskRunner | undefined;
  return {
    runner(tasks, pixels = 0) {
      if (pixels > SHORT_NIGHT.pixels && most > (pool?.size ?? 1)) {
        aside?.close();
        pool?.close();
        pool = createWorkerPool(most);
      }
      return pool ?? (own ??= runInOwnThread(tasks));
    },
    aside: () => (pool ? undefined : aside),
    close() {
      aside?.close();
      pool?.close();
      own?.close();
    },
  };
}
