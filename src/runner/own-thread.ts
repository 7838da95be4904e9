import type { Tasks } from './tasks.js';
import type { TaskRunner } from './worker-pool.js';

/** Runs tasks in the calling thread, one after another. Nothing is loaded or compiled a second time, and no bytes move. */
export function runInOwnThread(tasks: Tasks): TaskRunner {
  let last: Promise<unknown> = Promise.resolve();
  let closed = false;
  return {
    size: 1,
    run(name, input, progress = () => undefined) {
      const result = last.then((): unknown => {
        if (closed) throw new Error('The run was stopped.');
        return tasks[name](input as never, progress);
      });
      // A turn of the event loop lets the caller act on a result before the next task takes the thread.
      last = result.catch(() => undefined).then(() => new Promise(setImmediate));
      return result as never;
    },
    close() {
      closed = true;
    },
  };
}
