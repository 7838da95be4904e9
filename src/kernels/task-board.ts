import { KERNEL_NAMES, type KernelName, type Kernels } from './module.js';

/** The life of a place on the board. Only the thread that moved it to RUNNING moves it on. */
const EMPTY = 0;
export const POSTED = 1;
export const RUNNING = 2;
export const DONE = 3;
export const FAILED = 4;

const MOST_ARGUMENTS = 16;
/** A place holds the kernel's number, what it returned, and its arguments. */
const PLACE_NUMBERS = 2 + MOST_ARGUMENTS;

/** What the threads of a pool share. */
export interface BoardMemory {
  /** The state of each place, then a count of the posts, which idle threads wait on. */
  states: Int32Array;
  calls: Float64Array;
}

export function createBoardMemory(places: number): BoardMemory {
  return {
    states: new Int32Array(new SharedArrayBuffer(4 * (places + 1))),
    calls: new Float64Array(new SharedArrayBuffer(8 * places * PLACE_NUMBERS)),
  };
}

/** Where the calling thread posts kernel calls, and any thread claims them. */
export class TaskBoard {
  private readonly states: Int32Array;
  private readonly calls: Float64Array;
  private readonly places: number;

  constructor(
    { states, calls }: BoardMemory,
    private readonly kernels: Kernels,
  ) {
    this.states = states;
    this.calls = calls;
    this.places = states.length - 1;
  }

  post(place: number, kernel: KernelName, args: number[]): void {
    this.call(place)
      .fill(0)
      .set([KERNEL_NAMES.indexOf(kernel), 0, ...args]);
    Atomics.store(this.states, place, POSTED);
    Atomics.add(this.states, this.places, 1);
    Atomics.notify(this.states, this.places, 1);
  }

  /** Runs the call at a place unless another thread has claimed it, and tells whether it did. */
  tryToRun(place: number): boolean {
    if (Atomics.compareExchange(this.states, place, POSTED, RUNNING) !== POSTED) return false;
    const call = this.call(place);
    let state = DONE;
    try {
      call[1] = this.kernels[KERNEL_NAMES[call[0]]](...call.subarray(2));
    } catch {
      // The calling thread does the task again by itself, and so meets any lasting error.
      state = FAILED;
    }
    Atomics.store(this.states, place, state);
    Atomics.notify(this.states, place);
    return true;
  }

  /** Takes back a call that nobody has claimed. */
  withdraw(place: number): void {
    Atomics.compareExchange(this.states, place, POSTED, EMPTY);
  }

  isRunning(place: number): boolean {
    return Atomics.load(this.states, place) === RUNNING;
  }

  isFinished(place: number): boolean {
    return Atomics.load(this.states, place) >= DONE;
  }

  /** What a claimed call returned; undefined if it failed or is still running after the wait. */
  awaitResult(place: number, milliseconds: number): number | undefined {
    const deadline = performance.now() + milliseconds;
    // A wake-up can be the late notice of the previous call at this place.
    while (Atomics.wait(this.states, place, RUNNING, deadline - performance.now()) === 'ok');
    return Atomics.load(this.states, place) === DONE ? this.call(place)[1] : undefined;
  }

  /** The life of a pool's thread. It goes round the places, as the posts do, so it takes the oldest first. */
  serve(): never {
    for (let place = 0; ;) {
      const posts = Atomics.load(this.states, this.places);
      for (let tried = 0; tried < this.places; tried++, place = (place + 1) % this.places) this.tryToRun(place);
      Atomics.wait(this.states, this.places, posts);
    }
  }

  private call(place: number): Float64Array {
    return this.calls.subarray(place * PLACE_NUMBERS, (place + 1) * PLACE_NUMBERS);
  }
}
