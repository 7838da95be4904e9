import type { ThreadPool } from './job.js';
import { sharedCopy } from './shared-copy.js';

/** Fewer pieces do not repay a thread's start and its compiling of the same code. */
const FEWEST_SHARED = 6;
/** Bounds the memory of outputs that the caller has yet to take. */
const MOST_WAITING = 16;

/**
 * A function that any thread can run, on plain data and typed arrays. It is given a pool only when it runs alone.
 * List each in `src/runner/work-thread.entry.ts`.
 */
export interface Work<Input, Output> {
  name: string;
  run(input: Input, pool?: ThreadPool): Output;
}

export interface Pending<Output> {
  /** Does the work on this thread, unless another has taken it. */
  help(): void;
  /** Helps or waits, and throws what the work threw. */
  result(): Output;
}

/** Threads that run whole pieces of work. */
export interface Crew {
  /** Whether a thread would soon be out of work. */
  hasRoom(): boolean;
  begin<Input, Output>(work: Work<Input, Output>, input: Input): Pending<Output>;
}

export function defineWork<Input, Output>(name: string, run: Work<Input, Output>['run']): Work<Input, Output> {
  return { name, run };
}

function workHere<Input, Output>(work: Work<Input, Output>, input: Input | undefined): Pending<Output> {
  let done: { output: Output } | undefined;
  const result = (): Output => {
    done ??= { output: work.run(input as Input) };
    input = undefined;
    return done.output;
  };
  return { help: result, result };
}

/** Starts work on another thread. Without one, it is done when its result is asked for. */
export function beginWork<Input, Output>(work: Work<Input, Output>, input: Input, pool?: ThreadPool): Pending<Output> {
  return pool?.crew?.begin(work, input) ?? workHere(work, input);
}

/** The pool, if `shareWork` would use it for so many items. */
export function sharingPool(items: number, pool?: ThreadPool): ThreadPool | undefined {
  return items >= FEWEST_SHARED ? pool : undefined;
}

/**
 * The outputs for all items, in order. This thread prepares each input, and works itself while the others are busy.
 * An input's arrays may or may not be copied, so work that changes them must return them.
 */
export function* shareWork<Item, Input, Output>(
  work: Work<Input, Output>,
  items: readonly Item[],
  inputOf: (item: Item, index: number) => Input,
  pool?: ThreadPool,
): Generator<Output> {
  const crew = sharingPool(items.length, pool)?.crew;
  const waiting: Pending<Output>[] = [];
  for (const [index, item] of items.entries()) {
    const input = inputOf(item, index);
    if (!crew) {
      yield work.run(input, pool);
      continue;
    }
    const isShared = crew.hasRoom();
    waiting.push(isShared ? crew.begin(work, input) : workHere(work, input));
    if (!isShared) waiting[waiting.length - 1].help();
    if (waiting.length > MOST_WAITING) yield waiting.splice(0, 1)[0].result();
  }
  for (const pending of waiting.toReversed()) pending.help();
  for (const pending of waiting) yield pending.result();
}

/** Zeros that work can be given without their being copied. */
export function floatsForWork(length: number, pool?: ThreadPool): Float32Array {
  return new Float32Array(new (pool?.crew ? SharedArrayBuffer : ArrayBuffer)(4 * length));
}

/** What all of `items` pieces of `shareWork` read, copied into shared memory once if threads will need it there. */
export function readyForWork<T>(value: T, items: number, pool?: ThreadPool): T {
  return pool?.crew && items >= FEWEST_SHARED ? sharedCopy(value) : value;
}

/** Zeros that are shared between threads if `model` is. */
export function bufferLike(model: ArrayBufferView, bytes = model.byteLength): ArrayBuffer {
  return new (model.buffer.constructor as ArrayBufferConstructor)(bytes);
}
