import { Arena, Slot } from './arena.js';
import type { KernelName } from './module.js';
import type { Crew } from './work.js';

/** One call of a kernel, whose inputs are in a slot. */
export interface Task {
  args: number[];
  /** Copies the results out. Tasks are collected once each, in order, on the calling thread. */
  collect(returned: number): void;
}

/** Work cut into tasks. The cuts never depend on the number of threads, so neither do the results. */
export interface Job {
  kernel: KernelName;
  tasks: number;
  /** Roughly how much computing there is to share, to tell whether waking other threads pays. */
  nanoseconds: number;
  /** Copies a task's inputs in. It is called again for a task that a thread failed to finish. */
  stage(index: number, slot: Slot): Task;
}

export interface ThreadPool {
  /** How many threads work, the calling one included. */
  readonly threads: number;
  /** Used by `shareWork` and `beginWork`; absent when there is only the calling thread. */
  readonly crew?: Crew;
  /** Used by the kernels. */
  run(job: Job): void;
  /** Ends the threads. Later work runs on the calling thread. */
  close(): void;
}

export interface PoolOption {
  pool?: ThreadPool;
}

const WORTH_SHARING_NANOSECONDS = 1e6;

// Memory that is not shared is quicker to copy to, and every browser has it.
let ownSlot: Slot | undefined;

export function runTaskHere(job: Job, index: number): void {
  ownSlot ??= new Slot(new Arena({ shared: false }));
  ownSlot.clear();
  const task = job.stage(index, ownSlot);
  task.collect(ownSlot.arena.kernels[job.kernel](...task.args));
}

export function runJob(job: Job, pool?: ThreadPool): void {
  if (pool && job.tasks > 1 && job.nanoseconds >= WORTH_SHARING_NANOSECONDS) pool.run(job);
  else for (let index = 0; index < job.tasks; index++) runTaskHere(job, index);
}

/** The tasks of a job that works through `length` items, `size` at a time. */
export function inBands(
  length: number,
  size: number,
  stage: (slot: Slot, start: number, end: number) => Task,
): Pick<Job, 'tasks' | 'stage'> {
  return {
    tasks: Math.ceil(length / size),
    stage: (index, slot) => stage(slot, index * size, Math.min(length, (index + 1) * size)),
  };
}
