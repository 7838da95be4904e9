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

/** The buffers of a message's `bytes` fields, which move between threads instead of being copied. */
export function buffersOf(value: unknown): Transferable[] {
  const { bytes, inputs = [] } = value as { bytes?: Uint8Array; inputs?: unknown[] };
  const whole = bytes?.buffer instanceof ArrayBuffer && bytes.length > Buffer.poolSize;
  return [...(whole ? [bytes.buffer as ArrayBuffer] : []), ...inputs.flatMap(buffersOf)];
}

/** The threads start at once, so that they load while the caller does. One that dies costs its task and is replaced. */
export function createWorkerPool(size: number): TaskRunner {
  const queue: Waiting[] = [];
  const workers = new Map<Worker, Waiting | undefined>();

  function start(): void {
    const worker = new Worker(entryFile('plan-worker'));
    workers.set(worker, undefined);
    worker.on('message', (message: WorkerMessage) => {
      const task = workers.get(worker);
      if (!task) return;
      if ('progress' in message) return task.progress?.(...message.progress);
      workers.set(worker, undefined);
      dispatch();
      if ('error' in message) task.reject(message.error);
      else task.resolve(message.result as never);
    });
    const lose = (error: Error) => {
      workers.get(worker)?.reject(error);
      workers.delete(worker);
      dispatch();
    };
    worker.on('error', lose).on('exit', (code) => lose(new Error(`A worker thread ended with status ${code}.`)));
  }

  function dispatch(): void {
    if (queue.length > 0 && workers.size < size) start();
    for (const [worker, running] of workers) {
      const task = running ? undefined : queue.shift();
      if (!task) continue;
      workers.set(worker, task);
      worker.postMessage({ name: task.name, input: task.input }, buffersOf(task.input));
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
