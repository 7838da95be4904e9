import { type Transferable, Worker } from 'node:worker_threads';
import { entryFile } from '../package-files.js';
import type { Tasks } from './tasks.js';

export type Progress = (fraction: number, message: string) => void;

type Input<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
type Output<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

export type WorkerMessage = { progress: Parameters<Progress> } | { result: unknown } | { error: Error };

/** Runs tasks, at most `size` at a time and in the order asked for. */
export interface TaskRunner {
  size: number;
  run<Name extends keyof Tasks>(name: Name, input: Input<Name>, progress?: Progress): Promise<Output<Name>>;
  close(): void;
}

interface Waiting {
  name: keyof Tasks;
  input: unknown;
  progress?: Progress;
  resolve(result: never): void;
  reject(error: Error): void;
}

/** The buffers of a message's `bytes` fields, which move to a worker instead of being copied. */
function buffersOf(value: unknown): Transferable[] {
  const { bytes, inputs = [] } = value as { bytes?: Uint8Array; inputs?: unknown[] };
  const whole = bytes?.buffer instanceof ArrayBuffer && bytes.length > Buffer.poolSize;
  return [...(whole ? [bytes.buffer as ArrayBuffer] : []), ...inputs.flatMap(buffersOf)];
}

/**
 * The threads start at once, so that they load while the caller does. One that dies costs the tasks that it was given, and
 * is replaced. Each is given up to `depth` tasks ahead, for a caller that is too busy to hand them out one by one.
 */
export function createWorkerPool(size: number, depth = 1): TaskRunner {
  const queue: Waiting[] = [];
  const workers = new Map<Worker, Waiting[]>();

  function start(): void {
    const worker = new Worker(entryFile('plan-worker'));
    const given: Waiting[] = [];
    workers.set(worker, given);
    worker.on('message', (message: WorkerMessage) => {
      const task = given.at(0);
      if (!task || !workers.has(worker)) return;
      if ('progress' in message) return task.progress?.(...message.progress);
      given.shift();
      dispatch();
      if ('error' in message) task.reject(message.error);
      else task.resolve(message.result as never);
    });
    const lose = (error: Error) => {
      if (workers.delete(worker)) for (const task of given) task.reject(error);
      dispatch();
    };
    worker.on('error', lose).on('exit', (code) => lose(new Error(`A worker thread ended with status ${code}.`)));
  }

  function dispatch(): void {
    if (queue.length > 0 && workers.size < size) start();
    for (const [worker, given] of workers) {
      for (const task of queue.splice(0, depth - given.length)) {
        given.push(task);
        worker.postMessage({ name: task.name, input: task.input }, buffersOf(task.input));
      }
    }
  }

  for (let i = 0; i < size; i++) start();
  return {
    size,
    run: (name, input, progress) =>
      new Promise((resolve, reject) => {
        queue.push({ name, input, progress, resolve, reject });
        dispatch();
      }),
    close() {
      queue.length = 0;
      for (const worker of workers.keys()) void worker.terminate();
      workers.clear();
    },
  };
}
