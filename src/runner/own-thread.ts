import type { Tasks } from './tasks.js';
import type { TaskRunner } from './worker-pool.js';

/** Runs tasks in the calling thread, one after another. Nothing is loaded or compiled a second time, and no bytes move. */
export function runInOwnThread(tasks: Tasks): TaskRunner {
  let last: Promise<unknown> = Promise.resolve();
  let closed = false;
  return {
    size: 1,
    run(name, input, progress = () => undefined) {
      // A turn of the event loop first lets the caller hand out other work before this takes the thread.
      const result = last
        .then(() => new Promise(setImmediate))
        .then((): unknown => {
          if (closed) throw new Error('The run was stopped.');
          return tasks[name](input as never, progress);
        });
      last = result.catch(() => undefined);
      return result as never;
    },
    close() {
      closed = true;
    },
  };
}
