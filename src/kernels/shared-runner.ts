import { Arena, Slot } from './arena.js';
import { runTaskHere, type Job, type Task } from './job.js';
import { createBoardMemory, TaskBoard, type BoardMemory } from './task-board.js';

const PLACES_PER_THREAD = 3;
const LEAST_PATIENCE_MILLISECONDS = 20;

/** All that a thread needs to join in. */
export interface ThreadData {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  board: BoardMemory;
}

interface Posted {
  place: number;
  task: Task;
}

/**
 * Runs jobs through a ring of slots in shared memory. The calling thread copies in and out while others compute,
 * and computes whenever it has nothing to copy. It relies on no other thread: what they leave undone, it does.
 */
export class SharedRunner {
  readonly threadData: ThreadData;
  private readonly board: TaskBoard;
  private readonly slots: Slot[];
  private nextPlace = 0;

  constructor(threads: number) {
    const arena = new Arena({ shared: true });
    this.slots = Array.from({ length: PLACES_PER_THREAD * threads }, () => new Slot(arena));
    this.threadData = { module: arena.module, memory: arena.memory, board: createBoardMemory(this.slots.length) };
    this.board = new TaskBoard(this.threadData.board, arena.kernels);
  }

  run(job: Job): void {
    const posted: Posted[] = [];
    const patience = Math.max(LEAST_PATIENCE_MILLISECONDS, (4e-6 * job.nanoseconds) / job.tasks);
    try {
      for (let index = 0; index < job.tasks; index++) {
        this.postAhead(job, index, posted);
        const oldest = posted.shift();
        const returned = oldest && this.finish(oldest.place, posted, patience);
        if (oldest && returned !== undefined) oldest.task.collect(returned);
        else runTaskHere(job, index);
      }
    } finally {
      for (const { place } of posted) this.board.withdraw(place);
    }
  }

  /** Fills the free places with the tasks that follow `index`. A place given up on stays with its thread until that finishes. */
  private postAhead(job: Job, index: number, posted: Posted[]): void {
    for (let tried = 0; tried < this.slots.length && index + posted.length < job.tasks; tried++) {
      const place = this.nextPlace;
      if (place === posted[0]?.place) return;
      this.nextPlace = (place + 1) % this.slots.length;
      if (this.board.isRunning(place)) continue;
      this.slots[place].clear();
      const task = job.stage(index + posted.length, this.slots[place]);
      this.board.post(place, job.kernel, task.args);
      posted.push({ place, task });
    }
  }

  private finish(place: number, later: Posted[], patience: number): number | undefined {
    this.board.tryToRun(place);
    for (const other of later) {
      if (this.board.isFinished(place)) break;
      this.board.tryToRun(other.place);
    }
    return this.board.awaitResult(place, patience);
  }
}
