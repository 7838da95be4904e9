import { Worker } from 'node:worker_threads';
import { entryFile } from '../package-files.js';
import { checkInteger } from './checks.js';
import { runJob, type Job, type ThreadPool } from './job.js';
import { SharedRunner, type ThreadData } from './shared-runner.js';
import { WorkCrew } from './work-crew.js';

export type { ThreadPool };

// Starting a thread costs about this much, so a process with less work than that starts none.
const WORTH_STARTING_NANOSECONDS = 20e6;
// The calling thread prepares every piece of work, and cannot keep more than these busy.
const LARGEST_CREW = 5;

/** A pool of `threads` threads, the calling one included. They start when there is work, and never keep the process alive. */
export function createThreadPool(threads: number): ThreadPool {
  checkInteger('The number of threads', threads, 1, 1024);
  const workers = new Set<Worker>();
  const crew = threads > 1 ? new WorkCrew(Math.min(threads - 1, LARGEST_CREW), warnOfLostThread) : undefined;
  let runner: SharedRunner | undefined;
  let nanoseconds = 0;
  let closed = false;

  function startThread(workerData: ThreadData): void {
    const worker = new Worker(entryFile('kernel-thread'), { workerData, execArgv: [] });
    worker.on('error', warnOfLostThread).on('exit', () => workers.delete(worker));
    worker.unref();
    workers.add(worker);
  }

  function start(): void {
    try {
      runner = new SharedRunner(threads);
      while (workers.size < threads - 1) startThread(runner.threadData);
    } catch (error) {
      closed = workers.size === 0;
      warnOfLostThread(error as Error);
    }
  }

  return {
    threads,
    crew,
    run(job: Job) {
      nanoseconds += job.nanoseconds;
      if (!runner && !closed && threads > 1 && nanoseconds >= WORTH_STARTING_NANOSECONDS) start();
      if (runner && workers.size > 0) runner.run(job);
      else runJob(job);
    },
    close() {
      closed = true;
      crew?.close();
      for (const worker of workers) void worker.terminate();
      workers.clear();
    },
  };
}

function warnOfLostThread(error: Error): void {
  process.emitWarning(`A thread failed, so its work falls to the others: ${error.message}`);
}
